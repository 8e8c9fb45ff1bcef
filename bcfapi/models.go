package bcfapi

import (
	"time"

	"bcfhub/domain"
	"bcfhub/importexport"
)

func init() {
	register(route{
		method: "POST", path: "/api/v1" + projectPath + "/models", id: "addModel", tag: "Models", summary: "Add an IFC model",
		about: "The body is an IFC2X3, IFC4 or IFC4X3 file, plain or zipped. The reply comes once its elements are indexed and topics are flagged. " +
			"A name that the project has makes a new revision, unless the content is that of the latest one.",
		params: []param{
			{name: "filename", about: "The model's name. Without it, the one in Content-Disposition. Letter case and the ending .ifc or .ifczip make no difference."},
			{name: "discipline", about: "Any text, such as Structure. Without it, a model keeps the one that it has."},
		},
		body: binary{}, reply: addedModel{}, status: 201, heavy: true, handle: addModel,
	}, route{
		method: "GET", path: "/api/v1" + projectPath + "/models", id: "listModels", tag: "Models", summary: "List the models",
		about: "Each is described by its latest revision.", params: pageParams, reply: []modelReply{}, handle: listModels,
	}, route{
		method: "GET", path: "/api/v1" + projectPath + "/elements/{global_id}", id: "getElement", tag: "Models", summary: "Get an element with its topics",
		about: "The element is looked for in the latest revision of every model. Letter case counts in a GlobalId.",
		reply: elementReply{}, handle: getElement,
	})
}

type modelReply struct {
	ID         int64     `json:"model_id"`
	Name       string    `json:"name" doc:"The name of its first file. Each revision has its own filename."`
	Discipline string    `json:"discipline"`
	Revision   int       `json:"revision" doc:"Counted from 1."`
	Schema     string    `json:"schema"`
	IfcProject string    `json:"ifc_project"`
	Elements   int       `json:"elements" doc:"All IFC products, with storeys, spaces and openings."`
	Added      time.Time `json:"added"`
	AddedBy    string    `json:"added_by"`
}

type addedModel struct {
	modelReply
	Unchanged bool                 `json:"unchanged" doc:"True if the latest revision had this content already."`
	Warnings  []string             `json:"warnings"`
	Changes   *domain.ChangeCounts `json:"changes,omitempty" doc:"Against the revision before, if there is one."`
}

type elementReply struct {
	GlobalID     string               `json:"global_id"`
	Class        string               `json:"ifc_class"`
	Name         string               `json:"name"`
	Storey       string               `json:"storey" doc:"Empty for an element on no storey."`
	Topics       []string             `json:"topic_guids" doc:"The topics whose viewpoints select or colour the element."`
	ModelID      int64                `json:"model_id"`
	Model        string               `json:"model"`
	Revision     int                  `json:"revision"`
	LongName     string               `json:"long_name,omitempty"`
	TypeName     string               `json:"type_name,omitempty"`
	Tag          string               `json:"tag,omitempty"`
	Whole        string               `json:"whole,omitempty" doc:"The GlobalId of the element that this is a part of."`
	Parts        []string             `json:"parts" doc:"GlobalIds."`
	PropertySets []domain.PropertySet `json:"property_sets" doc:"The type's values, overridden by the element's own."`
}

func newModelReply(m domain.Model) modelReply {
	r := m.Latest()
	return modelReply{
		ID: m.ID, Name: m.Name, Discipline: m.Discipline, Revision: r.Number, Schema: r.Schema,
		IfcProject: r.IfcProject, Elements: r.Elements, Added: r.Added, AddedBy: r.AddedBy,
	}
}

func addModel(r *request) (any, error) {
	name, body, err := r.file(importexport.MaxModelSize)
	if err != nil {
		return nil, err
	}
	result, err := importexport.AddModel(r.ctx, r.store, r.actor, r.projectID, importexport.ModelFile{
		Name: name, Discipline: r.c.Query("discipline"), Body: body, Limits: r.api.config.ModelLimits,
	})
	if err != nil {
		return nil, err
	}
	return addedModel{newModelReply(result.Model), result.Unchanged, orEmpty(result.Warnings), result.Model.Latest().Changes}, nil
}

func listModels(r *request) (any, error) {
	models, err := r.store.Models(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(models, newModelReply))
}

func getElement(r *request) (any, error) {
	e, err := r.store.Element(r.ctx, r.actor, r.projectID, 0, r.param("global_id"))
	if err != nil {
		return nil, err
	}
	reply := elementReply{
		GlobalID: e.GlobalID, Class: e.Class, Name: e.Name, Storey: e.Storey, Topics: []string{},
		ModelID: e.Revision.ModelID, Model: e.ModelName, Revision: e.Revision.Number,
		LongName: e.LongName, TypeName: e.TypeName, Tag: e.Tag, Whole: e.Whole, Parts: []string{}, PropertySets: e.PropertySets,
	}
	for _, t := range e.Topics {
		reply.Topics = append(reply.Topics, t.GUID)
	}
	for _, part := range e.Parts {
		reply.Parts = append(reply.Parts, part.GlobalID)
	}
	return reply, nil
}
