package sheet

import (
	"testing"

	"bcfhub/domain"
)

func TestACustomFieldKeepsTheHeadingOfAPlace(t *testing.T) {
	p := &domain.Project{}
	p.Settings.Custom = []domain.CustomField{{Key: "room", Label: "Room", Kind: domain.CustomText}}
	for heading, want := range map[string]string{"Room": "custom.room", "Room on the plan": domain.IgnoreColumn, "Floor": domain.IgnoreColumn} {
		if got, _ := newHeadings(p).field(heading); got != want {
			t.Errorf("%s is read as %q, want %q", heading, got, want)
		}
	}
}
