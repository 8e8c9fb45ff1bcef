package domain

import "time"

// Pace is how somebody wants their notifications by mail.
type Pace string

// The paces.
const (
	PaceInstant Pace = "instant"
	PaceDaily   Pace = "daily"
	PaceOff     Pace = "off"
)

// digestHour is the local hour of the daily digest.
const digestHour = 7

// NextDigest is the first time after now at which a digest goes out in the zone.
func NextDigest(now time.Time, zone *time.Location) time.Time {
	year, month, day := now.In(zone).Date()
	if today := time.Date(year, month, day, digestHour, 0, 0, 0, zone); today.After(now) {
		return today
	}
	return time.Date(year, month, day+1, digestHour, 0, 0, 0, zone)
}

// MailSettings are a user's choices about mail.
type MailSettings struct {
	Pace Pace
	// Zone is that of the daily digest.
	Zone string
	// Unverified says that no notification is mailed until the address is confirmed.
	Unverified bool
}

// LinkMail is a mail that ends in a link to Path on the hub.
type LinkMail struct {
	To, Subject, Text, Path string
}

// NewsMail is all that one person has not yet been told.
type NewsMail struct {
	To     User
	Digest bool
	// Items are the first of Total notifications.
	Items []Notification
	Total int
	// Pictures holds JPEGs by Cover.
	Pictures map[string][]byte
	// Token turns the person's mail off.
	Token string
}
