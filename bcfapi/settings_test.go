package bcfapi

import "testing"

func TestValuesThatNoRowMentionsKeepTheirColours(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const labels = "/api/v1" + projectPath + "/settings/lists/labels"
	h.send("PUT", labels, `{"values":[{"name":"MEP","color":"blue"},{"name":"Fire","color":"red"}]}`).is(200)
	h.send("PUT", labels, `{"values":[{"was":"Fire","name":"Fire"},{"name":"Steel","color":"teal"}]}`).is(200,
		`{"lists":{"labels":{"values":[{"name":"Fire","color":null},{"name":"Steel","color":"teal"},{"name":"MEP","color":"blue"}]}}}`)
}
