package domain

import "time"

// Comment is one entry in a topic's thread. Its text may be empty if it carries a viewpoint.
type Comment struct {
	GUID          string    `json:"guid"`
	Date          time.Time `json:"date,omitzero"`
	Author        string    `json:"author,omitempty"`
	Text          string    `json:"text,omitempty"`
	ViewpointGUID string    `json:"viewpoint_guid,omitempty"`
	ReplyTo       string    `json:"reply_to,omitempty"`
	Modified      time.Time `json:"modified,omitzero"`
	ModifiedBy    string    `json:"modified_by,omitempty"`
	// Status and VerbalStatus exist in BCF 1.0 and 2.0 only.
	Status       string   `json:"status,omitempty"`
	VerbalStatus string   `json:"verbal_status,omitempty"`
	Unknown      *Unknown `json:"unknown,omitempty"`
}
