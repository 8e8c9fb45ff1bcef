package db_test

import (
	"strings"
	"testing"

	"bcfhub/db"
	"bcfhub/domain"
	"bcfhub/importexport/bcfxml"
)

// fileWith is a BCF 3.0 file of one document, and of topics that refer to it.
func (s scene) fileWith(t *testing.T, documentGUID, text string, topicGUIDs ...string) db.Import {
	t.Helper()
	archive := &domain.Archive{Version: "3.0", Documents: []domain.Document{{GUID: documentGUID, Filename: text, Content: putBytes(t, s.Store, []byte(text))}}}
	for _, guid := range topicGUIDs {
		archive.Topics = append(archive.Topics, &domain.Topic{GUID: guid, Title: "Claim", DocumentRefs: []domain.DocumentRef{{GUID: guid, DocumentGUID: documentGUID}}})
	}
	return db.Import{Carry: bcfxml.Carried, Files: []db.ImportFile{{Name: "a.bcf", Archive: archive}}}
}

func (s scene) documentNames(t *testing.T, actor domain.Actor) string {
	t.Helper()
	var names []string
	for _, d := range got(s.Documents(t.Context(), actor, s.project))(t) {
		names = append(names, d.Filename)
	}
	return strings.Join(names, " ")
}

func TestImportPublishesNoDocumentOfARestrictedTopic(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	letter := got(s.AddDocument(ctx, s.coordinator, s.project, domain.Document{Filename: "letter", Content: putBytes(t, s.Store, []byte("letter"))}))(t).GUID
	secret := s.raiseFor(t, s.team(t, "Legal", s.viewer), domain.Topic{Title: "Claim", DocumentRefs: []domain.DocumentRef{{DocumentGUID: letter}}}).GUID
	for _, c := range []struct {
		what     string
		actor    domain.Actor
		file     db.Import
		warnings int
		team     string
	}{
		{"its own document, from an outsider", s.editor, s.fileWith(t, letter, "letter", secret), 1, "letter"},
		{"a new one, from an outsider", s.editor, s.fileWith(t, domain.NewGUID(), "reply", secret), 1, "letter"},
		{"its document alone", s.editor, s.fileWith(t, letter, "letter"), 0, "letter"},
		{"other bytes for it alone", s.coordinator, s.fileWith(t, letter, "redraft"), 0, "letter"},
		{"a reference that loses the merge", s.coordinator, s.fileWith(t, domain.NewGUID(), "offer", secret), 0, "letter offer"},
	} {
		report := got(s.Import(ctx, c.actor, s.project, c.file))(t)[0]
		wantSame(t, c.what, []any{s.documentNames(t, s.responder), s.documentNames(t, s.viewer), len(report.Warnings)}, []any{"", c.team, c.warnings})
	}
	got(s.Import(ctx, s.editor, s.project, s.fileWith(t, domain.NewGUID(), "plan", secret, domain.NewGUID())))(t)
	wantSame(t, "one that an open topic has too", s.documentNames(t, s.responder), "plan")
}

func TestImportsAtOnceKeepEachOthersDocument(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	guid, texts := domain.NewGUID(), []string{"ours", "theirs"}
	var imports []func() error
	for _, text := range texts {
		file := s.fileWith(t, guid, text, domain.NewGUID())
		imports = append(imports, func() error { return failure(s.Import(ctx, s.editor, s.project, file)) })
	}
	wantSame(t, "failures", s.inLine(t, imports...), []error{nil, nil})
	for i, text := range texts {
		document := got(s.Document(ctx, s.viewer, s.project, s.numbered(t, int64(i+1)).DocumentRefs[0].DocumentGUID))(t)
		wantSame(t, "the topic's document", document.Filename, text)
	}
}

func TestAnImportThatWaitedHasThePresentTeams(t *testing.T) {
	s, ctx := newScene(t), t.Context()
	team := s.team(t, "Legal", s.editor)
	secret := s.raiseFor(t, team, domain.Topic{Title: "Claim"})
	file := s.fileWith(t, domain.NewGUID(), "reply", secret.GUID)
	file.Files[0].Archive.Topics[0].Comments = []domain.Comment{{GUID: domain.NewGUID(), Text: "Late"}}
	team.Members = nil
	wantSame(t, "failures", s.inLine(t,
		func() error { return failure(s.SaveTeam(ctx, s.coordinator, s.project, team)) },
		func() error { return failure(s.Import(ctx, s.editor, s.project, file)) },
	), []error{nil, nil})
	now := got(s.Topic(ctx, s.coordinator, s.project, domain.ByGUID(secret.GUID)))(t)
	wantSame(t, "revision and documents", []any{now.Revision, s.documentNames(t, s.coordinator)}, []any{secret.Revision, ""})
}
