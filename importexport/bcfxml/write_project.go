package bcfxml

import (
	"cmp"
	"slices"

	"bcfhub/domain"
)

const extensionSchemaName = "extensions.xsd"

// project adds the files at the archive's root. used holds the values that the topics have.
func (e *encoder) project(p domain.Project, used domain.Extensions, documents []domain.Document, unknown *domain.Unknown) {
	version := element("Version").as("version file", "").set("VersionId", e.version)
	if e.version != V30 {
		version.must("DetailedVersion", e.version)
	}
	for _, list := range valueLists {
		*list.of(&p.Extensions) = e.texts(slices.Concat(*list.of(&p.Extensions), *list.of(&used)))
	}
	names, roots := []string{"bcf.version", "project.bcfp"}, []*node{version, e.projectInfo(p)}
	if e.version == V30 {
		names, roots = append(names, "extensions.xml", "documents.xml"), append(roots, extensionLists(p.Extensions), documentList(documents))
	} else {
		names, roots = append(names, extensionSchemaName), append(roots, e.extensionSchema(p.Extensions))
	}
	e.restoreUnknown(unknown, roots...)
	for i, root := range roots {
		if !root.omitted() {
			e.addData(names[i], root.document())
		}
	}
}

func (e *encoder) projectInfo(p domain.Project) *node {
	id, name := e.text(p.ID), e.text(p.Name)
	if id == "" && name != "" && e.version != V20 {
		id = derive("project", name)
		e.note("BCF %s demands a project id; one is derived from the name", e.version)
	}
	root := element(e.pick("ProjectExtension", "ProjectExtension", "ProjectInfo")).as("project file", "")
	root.optional = true
	project := root.add("Project").set("ProjectId", id)
	project.optional = e.version != V20
	project.may("Name", name)
	if e.version != V30 {
		root.must("ExtensionSchema", extensionSchemaName)
	}
	return root
}

func extensionLists(extensions domain.Extensions) *node {
	root := element("Extensions").as("extensions file", "")
	for _, list := range valueLists {
		root.group(list.wrapper).addValues(list.item, *list.of(&extensions))
	}
	return root
}

// extensionSchema is how 2.x lists values: as restrictions of the types in markup.xsd.
func (e *encoder) extensionSchema(extensions domain.Extensions) *node {
	root := element("schema").as("extension schema", "").set("xmlns", "http://www.w3.org/2001/XMLSchema")
	redefine := root.add("redefine").set("schemaLocation", "markup.xsd")
	for _, list := range valueLists {
		values := *list.of(&extensions)
		if len(values) == 0 || list.schemaType == "Stage" && !e.carries(Stage, true, "the project's list of stages") {
			continue
		}
		restriction := redefine.add("simpleType").set("name", list.schemaType).add("restriction").set("base", list.schemaType)
		for _, value := range values {
			restriction.add("enumeration").set("value", value)
		}
	}
	return root
}

func documentList(documents []domain.Document) *node {
	root := element("DocumentInfo").as("documents file", "")
	root.optional = true
	list := root.group("Documents")
	for _, d := range documents {
		n := list.add("Document").as("document", d.GUID).set("Guid", d.GUID)
		n.must("Filename", d.Filename)
		n.may("Description", d.Description)
	}
	return root
}

// document adds a document's entry, and returns the document as it is to be listed.
func (e *encoder) document(d domain.Document) domain.Document {
	d.GUID = e.ownGUID(d.GUID, guidSet{}, "document", d.Filename, d.Content.Hash)
	d.Filename, d.Description = cmp.Or(e.text(d.Filename), unnamedFile), e.text(d.Description)
	name := documentsFolder + "/" + d.GUID
	if !e.carries(DocumentDescription, d.Description != "", "a document's own description") {
		name += "/" + e.fileName(d.Filename)
	}
	e.addBlob(name, d.Content)
	return d
}
