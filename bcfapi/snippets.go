package bcfapi

import (
	"cmp"
	"path"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	registerBCF(func(v *version) []route {
		const tag, at = "Topics", topicPath + "/snippet"
		return []route{
			{method: "GET", path: at, id: "getSnippet", tag: tag, summary: "Download a topic's snippet", reply: binary{}, handle: getSnippet},
			{
				method: "PUT", path: at, id: "updateSnippet", tag: tag, summary: "Upload a topic's snippet",
				about:  "The topic's bim_snippet becomes internal, with the file's name as its reference.",
				params: []param{filenameParam}, body: binary{}, reply: v.topic(&domain.Topic{}, nil), ifMatch: true, handle: putSnippet,
			},
		}
	})
}

func getSnippet(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) {
		if t.Snippet == nil || t.Snippet.Content.IsZero() {
			return nil, domain.Errorf(domain.NotFound, "The hub holds no snippet file for this topic. An external one is at the topic's bim_snippet.reference.")
		}
		return nil, transport.SendBlob(r.c, r.store.Blobs(), t.Snippet.Content, domain.BaseName(t.Snippet.Reference))
	})
}

func putSnippet(r *request) (any, error) {
	name, content, err := r.upload("change snippets")
	if err != nil {
		return nil, err
	}
	return r.editTopic(func(t *domain.Topic) error {
		s := *cmp.Or(t.Snippet, &domain.Snippet{})
		err := r.unchanged(append(r.topicForms(t), s.Content)...)
		s.External, s.Content, s.Reference = false, content, cmp.Or(name, domain.BaseName(s.Reference), "snippet")
		s.Type = cmp.Or(s.Type, path.Ext(s.Reference), "file")
		t.Snippet = &s
		return err
	}, r.topicReply)
}
