package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"bcfhub/static"
)

func init() { addCommand("version", "Print the version.", &versionCommand{}) }

type versionCommand struct{}

func (versionCommand) Run() error {
	viewer := "with the viewer"
	if !static.HasBundle() {
		viewer = "without the viewer; make build adds it"
	}
	fmt.Printf("bcfhub %s (%s, %s/%s, %s)\n", version(), runtime.Version(), runtime.GOOS, runtime.GOARCH, viewer)
	return nil
}

// release is set by scripts/dist.
var release string

// version is the release, or else what Go stamps from the repository: a tag, or the commit.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "development"
}
