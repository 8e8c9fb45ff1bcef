package views

import (
	"net/url"
	"regexp"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"bcfhub/domain"
)

// references is what #12 and @name resolve against.
type references struct {
	topics  string // the path of the list
	members []domain.Member
}

var (
	referencesKey = parser.NewContextKey()
	topicNumber   = regexp.MustCompile(`^#([1-9][0-9]{0,8})\b`)
)

// reference stands for its link until the text is parsed: a link would undo one written around it.
type reference struct {
	ast.BaseInline
	link *ast.Link
}

var kindReference = ast.NewNodeKind("Reference")

func (*reference) Kind() ast.NodeKind              { return kindReference }
func (r *reference) Dump(source []byte, level int) { r.link.Dump(source, level) }

// referenceParser links #12 and @name, and keeps the stars in a size such as 200*300*50.
type referenceParser struct{}

func (referenceParser) Trigger() []byte { return []byte("#@*") }

func (referenceParser) Parse(_ ast.Node, block text.Reader, state parser.Context) ast.Node {
	in := state.Get(referencesKey).(references)
	line, segment := block.PeekLine()
	before := block.PrecendingCharacter()
	take := func(length int) ast.Node {
		block.Advance(length)
		return ast.NewTextSegment(segment.WithStop(segment.Start + length))
	}
	link := ast.NewLink()
	switch {
	case line[0] == '*':
		if after, _ := utf8.DecodeRune(line[1:]); unicode.IsDigit(before) && unicode.IsDigit(after) {
			return take(1)
		}
	case domain.InWord(before), before == '&':
	case line[0] == '#':
		if match := topicNumber.FindSubmatch(line); match != nil {
			link.Destination = []byte(in.topics + "/" + string(match[1]))
			link.AppendChild(link, take(len(match[0])))
			return &reference{link: link}
		}
	default:
		if member, length := domain.MentionAt(string(line), in.members); length > 0 {
			block.Advance(length)
			link.Destination = []byte(in.topics + "?assignee=" + url.QueryEscape(member.User.Email))
			link.SetAttributeString("class", []byte("mention"))
			name := ast.NewString([]byte("@" + member.User.DisplayName()))
			name.SetRaw(true)
			link.AppendChild(link, name)
			return &reference{link: link}
		}
	}
	return nil
}
