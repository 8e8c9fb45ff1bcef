package bcfapi

func init() {
	const tag, path = "Members", "/api/v1" + projectPath + "/archived"
	register(
		route{method: "PUT", path: path, id: "archiveProject", tag: tag, summary: "Archive the project", about: "It is then read-only for everyone.", handle: setArchived(true)},
		route{method: "DELETE", path: path, id: "reopenProject", tag: tag, summary: "Reopen an archived project", handle: setArchived(false)},
	)
}

func setArchived(archived bool) func(*request) (any, error) {
	return func(r *request) (any, error) {
		return nil, r.store.ArchiveProject(r.ctx, r.actor, r.projectID, archived)
	}
}
