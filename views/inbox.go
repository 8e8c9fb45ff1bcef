package views

import (
	"net/url"
	"strconv"

	"bcfhub/domain"
)

func init() {
	icons["bell"] = "M4 6.5a4 4 0 018 0c0 3 .7 4 1.5 5h-11C3.3 10.5 4 9.5 4 6.5zM6.5 13.5a1.7 1.7 0 003 0"
	icons["dot"] = "M8 5a3 3 0 110 6 3 3 0 010-6z"
	headerExtras = append(headerExtras, inboxBell())
	accountLinks = append(accountLinks, link{order: 20, label: "Notifications", icon: "bell", path: "/account/notifications"})
}

// Inbox is a page of the reader's notifications.
type Inbox struct {
	Filter domain.InboxFilter
	State  domain.InboxState
	Lines  []domain.Notification
	More   bool
}

// url is the page's own address, starting below the given ID.
func (in Inbox) url(before int64) string {
	params := url.Values{}
	if in.Filter.Unread {
		params.Set("show", "unread")
	}
	if in.Filter.Bundle != "" {
		params.Set("bundle", in.Filter.Bundle)
	}
	if before > 0 {
		params.Set("before", strconv.FormatInt(before, 10))
	}
	return (&url.URL{Path: "/inbox", RawQuery: params.Encode()}).String()
}

// NotificationURL is the path of what a notification is about.
func NotificationURL(n domain.Notification) string {
	if n.Count > 1 {
		return Inbox{Filter: domain.InboxFilter{Bundle: n.Bundle}}.url(0)
	}
	path := ProjectURL(n.ProjectID, "topics", strconv.FormatInt(n.TopicNumber, 10))
	if n.CommentGUID != "" {
		path += "#comment-" + url.PathEscape(n.CommentGUID)
	}
	return path
}

// MostOnBadge is the highest count that the header's badge spells out.
const MostOnBadge = 99

func unreadBadge(unread int) string {
	if unread > MostOnBadge {
		return "99+"
	}
	return strconv.Itoa(unread)
}
