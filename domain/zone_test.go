package domain

import "testing"

func TestZoneNamed(t *testing.T) {
	for name, want := range map[string]string{"Europe/Oslo": "Europe/Oslo", "": "UTC", "Europe/Nowhere": "UTC", "Europe//Oslo": "UTC", "./Europe/Oslo": "UTC"} {
		if first, again := ZoneNamed(name), ZoneNamed(name); first.String() != want || first != again {
			t.Errorf("%q gives %v at %p, then %p; want %s, loaded once", name, first, first, again, want)
		}
	}
}
