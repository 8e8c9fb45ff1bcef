package db

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"bcfhub/domain"
)

// A file's topic that has been merged is first merged with what the hub still keeps of it. Only
// the difference goes on to the topic that holds it now.

// land works out the steps of the merged topics in the files, and of the topics that hold them. It
// returns the other guids.
func (p *importPlan) land(r *reader, guids []string) ([]string, error) {
	p.merges = nil
	for _, file := range p.files {
		file.quiet = nil
	}
	// Most projects have few merges, so reading all is quicker than sending a large file's GUIDs.
	aliases, err := r.aliases(r.selectMerges())
	if err != nil {
		return nil, err
	}
	involved := map[string]bool{}
	for guid, a := range aliases {
		if p.chains[guid] != nil {
			involved[guid], involved[a.keptGUID()], p.merges = true, true, append(p.merges, a...)
		}
	}
	// A merge may have been undone since the plan was first made.
	for guid := range p.landed {
		if p.chains[guid] != nil {
			guids = append(guids, guid)
		}
	}
	p.landed = involved
	slices.Sort(guids)
	guids = slices.DeleteFunc(slices.Compact(guids), func(guid string) bool { return involved[guid] })

	l := landing{plan: p, project: r.project, aliases: aliases, topics: map[string]*domain.Topic{}, pasts: map[int64]*topicPast{}}
	for chunk := range slices.Chunk(slices.Collect(maps.Keys(involved)), rowsPerStatement) {
		topics, err := r.byGUID(chunk)
		if err != nil {
			return nil, err
		}
		pasts, err := r.pasts(topics)
		if err != nil {
			return nil, err
		}
		maps.Copy(l.topics, topics)
		maps.Copy(l.pasts, pasts)
	}
	for _, file := range p.files {
		l.file(file)
	}
	return guids, nil
}

// landing holds the merged and the kept topics as the files so far have left them.
type landing struct {
	plan    *importPlan
	project *domain.Project
	aliases map[string]alias
	topics  map[string]*domain.Topic
	pasts   map[int64]*topicPast
}

func (l *landing) file(file *filePlan) {
	byKept := map[string][]*mergeStep{}
	for _, step := range file.steps {
		guid := step.state.Topic.GUID
		hub := l.topics[guid]
		if hub == nil {
			continue
		}
		if a := l.aliases[guid]; a == nil {
			step.run(l.project, hub, l.pasts[hub.ID], l.plan.in.Carry)
		} else {
			guid = a.keptGUID()
			l.step(file, step, a)
		}
		l.topics[guid], byKept[guid] = step.after, append(byKept[guid], step)
	}
	// A file may hold a topic under several GUIDs, and yet must write it once.
	for _, steps := range byKept {
		before, after := steps[0].before, steps[len(steps)-1].after
		for _, step := range steps {
			step.before, step.after, step.events = after, after, nil
		}
		steps[0].before, steps[0].events = before, domain.Diff(before, after)
	}
}

func (l *landing) step(file *filePlan, step *mergeStep, a alias) {
	merged, kept := l.topics[a[0].GUID], l.topics[a.keptGUID()]
	*step = mergeStep{state: step.state, before: kept, after: kept, landed: true}
	if !kept.Deleted.IsZero() {
		step.warning = fmt.Sprintf("The topic %.80q is left out: it was merged into #%d, which is in the bin. Have that restored, and import again.", step.state.Topic.Title, kept.Number)
		return
	}
	alive := merged.Clone()
	alive.Deleted = time.Time{}
	quiet := &mergeStep{state: step.state}
	quiet.run(l.project, alive, l.pasts[merged.ID], l.plan.in.Carry)
	file.quiet, step.refusal = append(file.quiet, quiet), quiet.refusal
	if quiet.after == alive {
		quiet.before, quiet.after = merged, merged
	} else {
		quiet.before, quiet.after.Deleted, quiet.after.RestrictedTo = merged, merged.Deleted, merged.RestrictedTo
		l.topics[merged.GUID] = quiet.after
		after, conflicts := a.path().Land(merged, quiet.after, kept, l.pasts[kept.ID].events)
		if l.project.SettleState(after); len(domain.Diff(kept, after)) > 0 {
			step.after = after
		}
		step.conflicts = conflicts
	}
	for _, c := range quiet.conflicts {
		if held, ok := a.path().Held(c, kept); ok {
			step.conflicts = append(step.conflicts, held)
		}
	}
	quiet.quiet, quiet.events, quiet.conflicts = true, nil, nil
}
