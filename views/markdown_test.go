package views

import (
	"strings"
	"testing"

	"bcfhub/domain"
)

func TestMarkdown(t *testing.T) {
	const guid = "b345f4f2-3a04-b43b-a713-5e456bec8228"
	ctx := WithFrame(t.Context(), &Frame{Project: &domain.Project{ID: "p"}})
	members := []domain.Member{{User: domain.User{Email: "mep@example.org", Name: "MEP <Lead>"}}}
	attached := domain.Reply{Files: []domain.Document{{GUID: guid, Filename: "a_[1]*.pdf"}}}.Comment().Text
	for source, want := range map[string]string{
		"**a**\nb":                           "<p><strong>a</strong><br>\nb</p>",
		"<script>x</script> <b>y</b>":        "<p>&lt;script&gt;x&lt;/script&gt; &lt;b&gt;y&lt;/b&gt;</p>",
		"<!-- note -->":                      "<p>&lt;!-- note --&gt;</p>",
		"[wall]: W12":                        "<p>[wall]: W12</p>",
		"200*300*50":                         "<p>200*300*50</p>",
		"# Plan":                             "<h3>Plan</h3>",
		"#12, a#13 `#14` #15b":               `<p><a href="/projects/p/topics/12">#12</a>, a#13 <code>#14</code> #15b</p>`,
		"[see #12](https://example.org)":     `<p><a href="https://example.org">see #12</a></p>`,
		"[checked by @mep]":                  `<p>[checked by <a href="/projects/p/topics?assignee=mep%40example.org" class="mention">@MEP &lt;Lead&gt;</a>]</p>`,
		"@nobody":                            "<p>@nobody</p>",
		"https://example.org/a#12":           `<p><a href="https://example.org/a#12">https://example.org/a#12</a></p>`,
		"![plan](https://example.org/a.png)": `<p><a href="https://example.org/a.png">plan</a></p>`,
		"![x](data:image/png;base64,AA)":     "<p>x</p>",
		"[x](javascript:alert(1)) <javascript:alert(1)>": "<p>x javascript:alert(1)</p>",
		"![x](document:" + guid + ")":                    `<p><a href="/projects/p/documents/` + guid + `"><img src="/projects/p/documents/` + guid + `" alt="x" loading="lazy"></a></p>`,
		attached:                                         `<p><a href="/projects/p/documents/` + guid + `">a_[1]*.pdf</a></p>`,
		strings.Repeat("*", maxMarkdown+1):               `<div class="user-text">` + strings.Repeat("*", maxMarkdown+1) + "</div>",
	} {
		var html strings.Builder
		if err := markdown(source, members).Render(ctx, &html); err != nil || strings.TrimSpace(html.String()) != want {
			t.Errorf("%.60q gives %.200s, want %.200s (%v)", source, html.String(), want, err)
		}
	}
}
