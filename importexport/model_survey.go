package importexport

import (
	"context"
	"io"
	"sync"

	"bcfhub/domain"
	"bcfhub/importexport/ifc"
)

// startSurvey reads a model's places while the caller indexes and stores it. wait gives the result;
// stop must be called before content is closed.
func startSurvey(ctx context.Context, content *io.SectionReader, limits ifc.Limits) (wait func() (*domain.Survey, error), stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	wait = sync.OnceValues(func() (*domain.Survey, error) { return ifc.ReadSurvey(ctx, content, content.Size(), limits) })
	var running sync.WaitGroup
	running.Go(func() {
		// A panic comes again from wait, in the request's own goroutine, where it does not end the server.
		defer func() { _ = recover() }()
		_, _ = wait()
	})
	return wait, func() {
		cancel()
		running.Wait()
	}
}
