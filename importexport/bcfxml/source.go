package bcfxml

import (
	"bytes"
	"errors"
	"fmt"
	"path"
	"slices"
	"sync"

	"bcfhub/domain"
)

// maxWarnings is for one topic: a fault in each of 10,000 components is told often enough by then.
const maxWarnings = 50

type warningList struct {
	warnings []domain.Warning
	more     int
}

// add notes a message once for an entry, at the first line that gave cause.
func (l *warningList) add(entry string, line int, message string) {
	switch {
	case slices.ContainsFunc(l.warnings, func(w domain.Warning) bool { return w.Message == message && w.Entry == entry }):
	case len(l.warnings) >= maxWarnings:
		l.more++
	default:
		l.warnings = append(l.warnings, domain.Warning{Entry: entry, Line: line, Message: shorten(message, 500)})
	}
}

func (l *warningList) all() []domain.Warning {
	if l.more == 0 {
		return l.warnings
	}
	last := l.warnings[len(l.warnings)-1]
	return append(l.warnings, domain.Warning{Entry: last.Entry, Message: fmt.Sprintf("%d more warnings follow and are not listed", l.more)})
}

// source is an XML entry that is being read.
type source struct {
	*reader
	name, folder string
	list         *warningList
}

func (r *reader) source(e *entry, list *warningList) *source {
	return &source{reader: r, name: e.name, folder: path.Dir(e.name), list: list}
}

func (s *source) warn(at *node, format string, args ...any) {
	s.warnAt(int(at.line), format, args...)
}

func (s *source) warnAt(line int, format string, args ...any) {
	s.list.add(s.name, line, fmt.Sprintf(format, args...))
}

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// load parses an entry. If it cannot, it warns with the cause and the outcome, and returns nil.
func (s *source) load(e *entry, outcome string) *node {
	if e.used.Store(true); e.size > s.Limits.XMLBytes {
		s.stop(tooLarge("max-xml-size", "The entry %s is larger than %s", quote(e.name), byteCount(s.Limits.XMLBytes)))
	}
	if s.spend(int(e.size)); s.stopped() {
		return nil
	}
	data := e.data
	if e.file != nil {
		buffer := buffers.Get().(*bytes.Buffer)
		defer buffers.Put(buffer)
		if err := unpack(e, buffer); err != nil {
			s.warnAt(0, "%s; %s", damage(err), outcome)
			return nil
		}
		data = buffer.Bytes()
	}
	root, err := parse(decode(data, s.warnAt), s.Limits, s.warnAt)
	switch syntax, broken := errors.AsType[*syntaxError](err); {
	case broken: // past maxWarnings too: this one tells of a loss
		s.list.warnings = append(s.list.warnings, domain.Warning{Entry: s.name, Line: syntax.line, Message: shorten(syntax.cause, 300) + "; " + outcome})
	case errors.Is(err, errTooDeep):
		s.stop(tooLarge("max-xml-depth", "The entry %s nests elements more than %d deep", quote(e.name), s.Limits.XMLDepth))
	case err != nil:
		s.stop(tooLarge("max-xml-nodes", "The entry %s has more than %d elements and attributes", quote(e.name), s.Limits.XMLNodes))
	default:
		root.state = known
	}
	return root
}

func unpack(e *entry, into *bytes.Buffer) error {
	content, err := e.file.Open()
	if err != nil {
		return err
	}
	into.Reset()
	_, err = into.ReadFrom(content)
	return errors.Join(err, content.Close())
}
