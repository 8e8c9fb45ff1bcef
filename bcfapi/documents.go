package bcfapi

import (
	"cmp"

	"github.com/gofiber/fiber/v2"

	"bcfhub/domain"
	"bcfhub/transport"
)

func init() {
	registerBCF(func(*version) []route {
		const tag, path = "Documents", projectPath + "/documents"
		return []route{
			{method: "GET", path: path, id: "listDocuments", tag: tag, summary: "List the project's documents", params: pageParams, reply: []document{}, handle: listDocuments},
			{
				method: "POST", path: path, id: "createDocument", tag: tag, summary: "Upload a document",
				params: []param{{name: "guid", about: "The GUID that the document is to have."}, filenameParam},
				body:   binary{}, reply: document{}, status: fiber.StatusCreated, handle: postDocument,
			},
			{method: "GET", path: path + "/{document_guid}", id: "getDocument", tag: tag, summary: "Download a document", reply: binary{}, handle: getDocument},
		}
	})
}

type document struct {
	GUID     string `json:"guid"`
	Filename string `json:"filename"`
	FileName string `json:"file_name" doc:"The same as filename."`
}

func newDocument(d domain.Document) document { return document{d.GUID, d.Filename, d.Filename} }

func listDocuments(r *request) (any, error) {
	documents, err := r.store.Documents(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(documents, newDocument))
}

func postDocument(r *request) (any, error) {
	name, content, err := r.upload("add documents")
	if err != nil {
		return nil, err
	}
	d, err := r.store.AddDocument(r.ctx, r.actor, r.projectID, domain.Document{
		GUID: desiredGUID(r.c.Query("guid")), Filename: cmp.Or(name, "document"), Content: content,
	})
	if err != nil {
		return nil, err
	}
	r.created(d.GUID)
	return newDocument(*d), nil
}

func getDocument(r *request) (any, error) {
	d, err := r.store.Document(r.ctx, r.actor, r.projectID, r.param("document_guid"))
	if err != nil {
		return nil, err
	}
	return nil, transport.SendBlob(r.c, r.store.Blobs(), d.Content, d.Filename)
}
