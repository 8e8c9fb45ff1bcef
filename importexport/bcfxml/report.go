package bcfxml

import (
	"fmt"
	"strconv"
	"strings"

	"bcfhub/domain"
)

// namedTopics is how many topics a line of the report names.
const namedTopics = 5

// report gathers the notes of an export, a line for each cause however many topics it touches.
type report struct {
	lines []*reportLine
	index map[string]*reportLine
}

type reportLine struct {
	domain.Warning
	count  int
	topics []string
}

// add takes the notes on a topic, or on the project if t is nil.
func (r *report) add(t *domain.Topic, notes []string) {
	for _, message := range notes {
		line := r.index[message]
		if line == nil {
			line = &reportLine{Warning: domain.Warning{Message: message}}
			r.index[message], r.lines = line, append(r.lines, line)
		}
		if t == nil {
			continue
		}
		name := t.GUID
		if t.Number > 0 {
			name = "#" + strconv.FormatInt(t.Number, 10)
		}
		if line.count++; line.count <= namedTopics {
			line.Topic, line.topics = t.GUID, append(line.topics, name)
		}
	}
}

func (r *report) warnings() []domain.Warning {
	var warnings []domain.Warning
	for _, line := range r.lines {
		w := line.Warning
		if line.count > 1 {
			names := strings.Join(line.topics, ", ")
			if line.count > namedTopics {
				names += fmt.Sprintf(" and %d more", line.count-namedTopics)
			}
			w = domain.Warning{Message: fmt.Sprintf("%s (%d topics: %s)", w.Message, line.count, names)}
		}
		warnings = append(warnings, w)
	}
	return warnings
}
