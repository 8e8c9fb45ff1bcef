package bcfapi

import (
	"fmt"
	"testing"
)

func TestHEADMakesNoExport(t *testing.T) {
	t.Parallel()
	h := newHub(t).seed()
	meeting := fmt.Sprint(meetingsPath, "/", h.send("POST", meetingsPath, `{"title":"Review"}`).is(201).json().(object)["meeting_id"])
	for _, path := range []string{"/api/v1" + projectPath, meeting} {
		h.send("HEAD", path+"/export?format=bcf-3.0", nil).is(200)
	}
	if log, err := h.store.Exchanges(h.Context(), h.actor, h.project, 0, 10); err != nil || len(log) > 0 {
		t.Errorf("the log has %v, %v", log, err)
	}
}
