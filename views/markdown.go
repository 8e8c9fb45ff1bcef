package views

import (
	"context"
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/a-h/templ"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer/html"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"bcfhub/domain"
)

// maxMarkdown is the most bytes that are read as Markdown, which takes quadratic time at worst.
// Longer text is shown as it is.
const maxMarkdown = 20_000

// markdownEngine has no parser for HTML or for link definitions, so both stay visible as text.
var markdownEngine = goldmark.New(
	goldmark.WithParser(parser.NewParser(
		parser.WithBlockParsers(
			util.Prioritized(parser.NewThematicBreakParser(), 200),
			util.Prioritized(parser.NewListParser(), 300),
			util.Prioritized(parser.NewListItemParser(), 400),
			util.Prioritized(parser.NewCodeBlockParser(), 500),
			util.Prioritized(parser.NewATXHeadingParser(), 600),
			util.Prioritized(parser.NewFencedCodeBlockParser(), 700),
			util.Prioritized(parser.NewBlockquoteParser(), 800),
			util.Prioritized(parser.NewParagraphParser(), 1000),
		),
		parser.WithInlineParsers(
			util.Prioritized(parser.NewCodeSpanParser(), 100),
			util.Prioritized(parser.NewLinkParser(), 200),
			util.Prioritized(parser.NewAutoLinkParser(), 300),
			util.Prioritized(referenceParser{}, 400),
			util.Prioritized(parser.NewEmphasisParser(), 500),
		),
	)),
	goldmark.WithExtensions(
		extension.Linkify, extension.Strikethrough,
		extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)),
	),
	goldmark.WithRendererOptions(html.WithHardWraps()),
)

// markdown renders a description or comment in the page's project.
func markdown(source string, members []domain.Member) templ.Component {
	if len(source) > maxMarkdown {
		return userText(source)
	}
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		state := parser.NewContext()
		state.Set(referencesKey, references{topics: here(ctx, "topics"), members: members})
		document := markdownEngine.Parser().Parse(text.NewReader([]byte(source)), parser.WithContext(state))
		confine(ctx, document, []byte(source))
		return markdownEngine.Renderer().Render(w, []byte(source), document)
	})
}

// confine makes the tree fit for a page: headings rank below the page's own, only the project's
// documents show as pictures, and only links to the web, to mail and within the hub remain.
func confine(ctx context.Context, parent ast.Node, source []byte) {
	for node, next := parent.FirstChild(), ast.Node(nil); node != nil; node = next {
		next = node.NextSibling()
		confine(ctx, node, source)
		switch n := node.(type) {
		case *reference:
			if parent.ReplaceChild(parent, n, n.link); inLink(n.link) {
				unwrap(n.link)
			}
		case *ast.Heading:
			n.Level = min(n.Level+2, 6)
		case *ast.AutoLink:
			if n.AutoLinkType == ast.AutoLinkURL && destination(ctx, n.URL(source)) == nil || inLink(n) {
				parent.ReplaceChild(parent, n, ast.NewString(n.Label(source)))
			}
		case *ast.Link:
			if n.Destination = destination(ctx, n.Destination); n.Destination == nil || inLink(n) {
				unwrap(n)
			}
		case *ast.Image:
			confineImage(ctx, n)
		}
	}
}

func confineImage(ctx context.Context, image *ast.Image) {
	stored := strings.HasPrefix(string(image.Destination), domain.DocumentScheme)
	link := ast.NewLink()
	link.Destination = destination(ctx, image.Destination)
	image.Destination = link.Destination
	if !image.HasChildren() {
		image.AppendChild(image, ast.NewString([]byte("Picture")))
	}
	if link.Destination != nil && !inLink(image) {
		image.Parent().ReplaceChild(image.Parent(), image, link)
		link.AppendChild(link, image)
	}
	if image.SetAttributeString("loading", []byte("lazy")); !stored || link.Destination == nil {
		unwrap(image)
	}
}

// destination returns where a link may lead, or nil.
func destination(ctx context.Context, written []byte) []byte {
	if guid, ok := strings.CutPrefix(string(written), domain.DocumentScheme); ok && domain.IsGUID(guid) {
		return []byte(here(ctx, "documents", guid))
	}
	u, err := url.Parse(string(written))
	if err == nil && (slices.Contains([]string{"http", "https", "mailto"}, u.Scheme) || strings.HasPrefix(string(written), "/projects/")) {
		return written
	}
	return nil
}

func inLink(node ast.Node) bool {
	for node = node.Parent(); node != nil; node = node.Parent() {
		if node.Kind() == ast.KindLink {
			return true
		}
	}
	return false
}

// unwrap puts a node's children in its place.
func unwrap(node ast.Node) {
	parent := node.Parent()
	for node.HasChildren() {
		parent.InsertBefore(parent, node, node.FirstChild())
	}
	parent.RemoveChild(parent, node)
}
