package bcfapi

import (
	"slices"
	"strings"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(*version) []route {
		const tag, path = "Documents", topicPath + "/document_references"
		return []route{
			{method: "GET", path: path, id: "listDocumentReferences", tag: tag, summary: "List a topic's document references", params: pageParams, reply: []documentReference{}, handle: listDocumentReferences},
			{
				method: "POST", path: path, id: "createDocumentReference", tag: tag, summary: "Refer to a document or a URL",
				body: documentReferenceInput{}, reply: documentReference{}, status: fiber.StatusCreated, handle: postDocumentReference,
			},
			{
				method: "PUT", path: path + "/{reference_guid}", id: "updateDocumentReference", tag: tag, summary: "Replace a document reference",
				body: documentReferenceFields{}, reply: documentReference{}, ifMatch: true, handle: putDocumentReference,
			},
		}
	})
}

type documentReferenceFields struct {
	DocumentGUID string `json:"document_guid,omitempty" doc:"A document of the project. Set this or url."`
	URL          string `json:"url,omitempty"`
	Description  string `json:"description,omitempty"`
}

type documentReferenceInput struct {
	GUID string `json:"guid,omitempty" doc:"The GUID that the reference is to have."`
	documentReferenceFields
}

type documentReference struct {
	GUID string `json:"guid"`
	documentReferenceFields
}

func newDocumentReference(d domain.DocumentRef) documentReference {
	return documentReference{d.GUID, documentReferenceFields{d.DocumentGUID, d.URL, d.Description}}
}

func (in documentReferenceFields) read(guid string) (domain.DocumentRef, error) {
	ref := domain.DocumentRef{GUID: guid, DocumentGUID: optionalGUID(in.DocumentGUID), URL: strings.TrimSpace(in.URL), Description: in.Description}
	if (ref.DocumentGUID == "") == (ref.URL == "") {
		return ref, domain.Errorf(domain.Invalid, "A document reference needs either a document_guid or a url, and not both.")
	}
	return ref, nil
}

func listDocumentReferences(r *request) (any, error) {
	return r.readTopic(func(t *domain.Topic) (any, error) { return paged(r, each(t.DocumentRefs, newDocumentReference)) })
}

func postDocumentReference(r *request) (any, error) {
	var in documentReferenceInput
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	ref, err := in.read(desiredGUID(in.GUID))
	if err != nil {
		return nil, err
	}
	return r.editTopic(func(t *domain.Topic) error {
		t.DocumentRefs = append(t.DocumentRefs, ref)
		return nil
	}, func(*domain.Topic) any { return newDocumentReference(ref) })
}

func putDocumentReference(r *request) (any, error) {
	var in documentReferenceFields
	if err := r.decode(&in); err != nil {
		return nil, err
	}
	ref, err := in.read(domain.CanonicalGUID(r.param("reference_guid")))
	if err != nil {
		return nil, err
	}
	return r.editTopic(func(t *domain.Topic) error {
		i := slices.IndexFunc(t.DocumentRefs, func(d domain.DocumentRef) bool { return d.GUID == ref.GUID })
		if i < 0 {
			return domain.Errorf(domain.NotFound, "The topic has no document reference %.60q.", ref.GUID)
		}
		err := r.unchanged(each(t.DocumentRefs, newDocumentReference), newDocumentReference(t.DocumentRefs[i]))
		t.DocumentRefs[i] = ref
		return err
	}, func(*domain.Topic) any { return newDocumentReference(ref) })
}
