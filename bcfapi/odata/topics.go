package odata

import (
	"maps"
	"strings"

	"bcfhub/domain"
)

// customPrefix stands for domain.CustomPrefix, since OData's names have no dots.
const customPrefix = "custom_"

var customKinds = map[domain.CustomKind]domain.Kind{
	domain.CustomText: domain.KindText, domain.CustomChoice: domain.KindText,
	domain.CustomNumber: domain.KindNumber, domain.CustomDate: domain.KindTime,
}

// ParseTopics is Parse with a project's custom fields too, each as custom_ and its key.
func ParseTopics(o Options, fields Fields, p *domain.Project) (domain.Query, error) {
	fields = maps.Clone(fields)
	for _, f := range p.Settings.Custom {
		fields[customPrefix+f.Key] = customKinds[f.Kind]
	}
	q, err := Parse(o, fields)
	nameCustomFields(&q.Filter)
	for i := range q.Order {
		nameCustomField(&q.Order[i].Field)
	}
	return q, err
}

func nameCustomFields(e *domain.Expr) {
	nameCustomField(&e.Field)
	for i := range e.Args {
		nameCustomFields(&e.Args[i])
	}
}

func nameCustomField(name *string) {
	if key, custom := strings.CutPrefix(*name, customPrefix); custom {
		*name = domain.CustomPrefix + key
	}
}
