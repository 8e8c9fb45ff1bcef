package bcfapi

import (
	"os"
	"testing"
)

func TestImportsAndModelsComeAsFormsToo(t *testing.T) {
	t.Parallel()
	h := newHub(t)
	const root, end = "/api/v1" + projectPath, "\r\n--b--\r\n"
	post := func(path, name, rest string) answer {
		form := "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"" + name + "\"\r\n\r\n" + rest
		return h.send("POST", root+path, []byte(form), "Content-Type", "multipart/form-data; boundary=b")
	}
	post("/imports", "a.csv", "Title\nDuct\n"+end).is(201)
	h.send("POST", root+"/imports", "Title\nBeam\n", "Content-Disposition", `attachment; filename="b.csv"`).is(201)
	post("/imports", "cut.csv", "Title\nPipe\n").says(400, "ends too early")
	h.get(ownTopics).is(200, `[{"title":"Duct"},{"title":"Beam"}]`)

	shed, err := os.ReadFile("../importexport/ifc/testdata/shed.ifc")
	h.ok(err)
	post("/models", "Shed.ifc", string(shed)+end).is(201, `{"name":"Shed.ifc","unchanged":false}`)
	post("/models?filename=Shed.ifc", "export (2).ifc", string(shed)+end).is(201, `{"name":"Shed.ifc","unchanged":true}`)
	h.send("POST", root+"/models", shed, "Content-Disposition", `attachment; filename="Shed.ifc"`).is(201, `{"unchanged":true}`)
}
