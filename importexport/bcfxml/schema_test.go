package bcfxml

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"bcfhub/internal/corpus"
)

// program finds a tool that a test takes a second opinion from.
func program(t *testing.T, name string) string {
	t.Helper()
	found, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("this test needs %s", name)
	} else if err != nil {
		t.Skipf("this test needs %s", name)
	}
	return found
}

var schemaOf = map[string]string{
	".bcf": "markup.xsd", ".bcfv": "visinfo.xsd", ".bcfp": "project.xsd", ".version": "version.xsd",
	"extensions.xml": "extensions.xsd", "documents.xml": "documents.xsd",
}

// validate runs xmllint over all XML in the archives, once for each official schema.
func validate(t *testing.T, version string, archives map[string][]byte) {
	t.Helper()
	xmllint, schemas, dir := program(t, "xmllint"), corpus.Path(t, "spec/xsd/"+version), t.TempDir()
	batches, count := map[string][]string{}, 0
	for label, data := range archives {
		for name, content := range unzipped(t, data) {
			schema := schemaOf[name] + schemaOf[path.Ext(name)]
			if schema == "" || strings.HasPrefix(name, "Files/") || strings.HasPrefix(name, documentsFolder) {
				continue
			}
			count++
			file := fmt.Sprintf("%s-%d-%s", path.Base(label), count, path.Base(name))
			if err := os.WriteFile(filepath.Join(dir, file), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
			batches[schema] = append(batches[schema], file)
		}
	}
	for schema, batch := range batches {
		command := exec.Command(xmllint, append([]string{"--noout", "--nonet", "--schema", filepath.Join(schemas, schema)}, batch...)...)
		command.Dir = dir
		output, _ := command.CombinedOutput()
		for line := range strings.Lines(string(output)) {
			switch {
			case strings.HasSuffix(line, " validates\n"), strings.HasSuffix(line, " fails to validate\n"):
				count--
			case version != V30 && strings.Contains(line, "Element 'FieldOfView': [facet 'm"):
				// The true field of view is kept on purpose.
			default:
				t.Errorf("BCF %s: %s", version, line)
			}
		}
	}
	if count != 0 || len(batches) < 3 {
		t.Errorf("BCF %s: xmllint gave no verdict on %d files, with %d schemas", version, count, len(batches))
	}
}
