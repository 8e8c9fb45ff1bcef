package bcfapi

import (
	"strconv"
	"time"

	"bcfhub/domain"
)

func init() {
	registerBCF(func(*version) []route {
		return []route{{
			method: "GET", path: projectPath + "/files_information", id: "listFilesInformation", tag: "Files",
			summary: "List the project's models", about: "Each file can be put into a topic's files as it is.",
			params: pageParams, reply: []fileInformation{}, handle: listFilesInformation,
		}}
	})
}

type fileInformation struct {
	Display []fileDisplay `json:"display_information"`
	File    file          `json:"file"`
}

type fileDisplay struct {
	Name  string `json:"field_display_name"`
	Value string `json:"field_value"`
}

func listFilesInformation(r *request) (any, error) {
	models, err := r.store.Models(r.ctx, r.actor, r.projectID)
	if err != nil {
		return nil, err
	}
	return paged(r, each(models, func(m domain.Model) fileInformation {
		header, latest := m.HeaderFile(), m.Latest()
		header.Reference = strconv.FormatInt(m.ID, 10)
		return fileInformation{File: newFile(header), Display: []fileDisplay{
			{"Model", m.Name}, {"Discipline", m.Discipline},
			{"Revision", strconv.Itoa(latest.Number)}, {"Added", latest.Added.UTC().Format(time.DateOnly)},
		}}
	}))
}
