// Package ifctest makes copies of IFC files as another export would write them.
package ifctest

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

var (
	// token matches a text as a whole, so that what is inside it is left alone.
	token        = regexp.MustCompile(`'[^']*'|#\d+|;|/\*.*?\*/`)
	ownerHistory = regexp.MustCompile(`(IFCOWNERHISTORY\(.*,)\d+\)`)
	// sets are the entities whose lists of references have no order.
	sets = regexp.MustCompile(`^#\d+ ?= ?IFC(CLOSEDSHELL|FACE|SHAPEREPRESENTATION|PRODUCTDEFINITIONSHAPE|PROPERTYSET|ELEMENTQUANTITY|REL[A-Z]+)\(`)
	list = regexp.MustCompile(`\(#\d+(,#\d+)+\)`)
	// anonymous are the entities whose GlobalIds exporters make up anew.
	anonymous = regexp.MustCompile(`^(#\d+ ?= ?IFC(PROPERTYSET|ELEMENTQUANTITY|REL[A-Z]+)\(')[^']{22}`)
)

// Reexport returns the same model with other instance numbers, in another order, with its sets
// shuffled, a new owner history and new GlobalIds for relationships and property sets.
func Reexport(text string, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 0))
	start, end := strings.Index(text, "DATA;")+len("DATA;"), strings.LastIndex(text, "ENDSEC;")
	data := text[start:end]
	numbers, renumbered := random.Perm(strings.Count(data, "#")), map[string]string{}
	statements := strings.Split(token.ReplaceAllStringFunc(data, func(t string) string {
		switch t[0] {
		case ';':
			return "\x00"
		case '/':
			return ""
		case '#':
			if renumbered[t] == "" {
				renumbered[t] = "#" + strconv.Itoa(1+numbers[len(renumbered)])
			}
			return renumbered[t]
		}
		return t
	}), "\x00")
	statements = statements[:len(statements)-1]
	for i, s := range statements {
		if s = strings.TrimSpace(s); sets.MatchString(s) {
			s = list.ReplaceAllStringFunc(anonymous.ReplaceAllString(s, fmt.Sprintf("${1}%022d", i)), func(members string) string {
				refs := strings.Split(members[1:len(members)-1], ",")
				random.Shuffle(len(refs), func(i, j int) { refs[i], refs[j] = refs[j], refs[i] })
				return "(" + strings.Join(refs, ",") + ")"
			})
		} else if strings.Contains(s, "IFCOWNERHISTORY") {
			s = ownerHistory.ReplaceAllString(s, fmt.Sprintf("${1}%d)", 1_900_000_000+seed))
		}
		statements[i] = s
	}
	random.Shuffle(len(statements), func(i, j int) { statements[i], statements[j] = statements[j], statements[i] })
	return text[:start] + "\n" + strings.Join(statements, ";\n") + ";\n" + text[end:]
}
