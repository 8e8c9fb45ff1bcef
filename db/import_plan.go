package db

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/uptrace/bun/dialect/pgdialect"

	"bcfhub/domain"
)

// importPlan is an import worked out in memory. A preview shows it, and Import writes it.
type importPlan struct {
	in         Import
	vocabulary domain.Vocabulary
	mapping    domain.Mapping
	files      []*filePlan
	// chains holds each topic's merges in the order of the files.
	chains map[string][]*mergeStep
	// lastEvent is the newest event that the plan has seen, and access the importer's at that time.
	lastEvent int64
	access    domain.Access
	// merges are those that the files' topics come by, and landed the GUIDs at both their ends.
	merges []*mergeRow
	landed map[string]bool
}

type filePlan struct {
	ImportFile
	steps     []*mergeStep
	documents []newDocument
	warnings  []domain.Warning
	quiet     []*mergeStep // those of merged topics
	repeats   []domain.Repeat
}

// mergeStep is one file's topic, and what merging it gives.
type mergeStep struct {
	state domain.FileState
	// before is nil for a new topic. after is before itself if there is nothing to write.
	before, after *domain.Topic
	events        []domain.Event
	conflicts     []domain.MergeConflict
	hidden        bool // the topic exists, but not for the importer
	landed        bool // the file's topic is merged into this one
	quiet         bool // the step is a merged topic's own, which is deleted and makes no events
	warning       string
	refusal       error
	body          string // the state's topic as JSON, unless that state is stored already
}

func (s *Store) planImport(ctx context.Context, actor domain.Actor, projectID string, in Import) (*importPlan, error) {
	plan := &importPlan{in: in}
	return plan, s.read(ctx, actor, projectID, plan.workOut)
}

// workOut makes the plan from the start.
func (p *importPlan) workOut(r *reader) (err error) {
	if err := mayImport(r.project); err != nil {
		return err
	}
	*p = importPlan{in: p.in, chains: map[string][]*mergeStep{}, lastEvent: r.project.LastEvent, access: r.project.Access}
	if p.vocabulary, p.mapping, err = r.mapping(p.in.Mapping); err != nil {
		return err
	}
	shelf, err := r.shelf(p.in.Files)
	if err != nil {
		return err
	}
	for _, file := range p.in.Files {
		p.addFile(r.project, file, shelf)
	}
	if err := p.merge(r, slices.Sorted(maps.Keys(p.chains))); err != nil {
		return err
	}
	return p.findRepeats(r)
}

func (p *importPlan) addFile(project *domain.Project, file ImportFile, shelf *shelf) {
	f := &filePlan{ImportFile: file, warnings: slices.Clone(file.Archive.Warnings)}
	renamed := shelf.take(f)
	now, seen := domain.Instant(time.Now()), map[string]bool{}
	for _, t := range file.Archive.Topics {
		if seen[t.GUID] {
			f.warnings = append(f.warnings, domain.Warning{Topic: t.GUID, Message: "The file holds this topic twice. Only the first is read."})
			continue
		}
		seen[t.GUID] = true
		mapped := p.mapping.Apply(t)
		for i, ref := range mapped.DocumentRefs {
			if guid, ok := renamed[ref.DocumentGUID]; ok {
				mapped.DocumentRefs[i].DocumentGUID = guid
			}
		}
		step := &mergeStep{state: domain.FileState{
			Topic: mapped, At: now, Version: file.Archive.Version, Digest: t.Digest(),
			FromHub: domain.CanonicalGUID(file.Archive.ProjectID) == project.ID,
		}}
		if row := file.Rows[t.GUID]; row != nil {
			// A row bears no date, so only the very same file is known to be old news.
			step.state.Row, step.state.Digest = row, step.state.Digest+file.File.Hash
		}
		f.steps, p.chains[t.GUID] = append(f.steps, step), append(p.chains[t.GUID], step)
	}
	p.files = append(p.files, f)
}

// merge works out the steps of these topics.
func (p *importPlan) merge(r *reader, guids []string) error {
	guids, err := p.land(r, guids)
	if err != nil {
		return err
	}
	for chunk := range slices.Chunk(guids, rowsPerStatement) {
		topics, err := r.byGUID(chunk)
		if err != nil {
			return err
		}
		pasts, err := r.pasts(topics)
		if err != nil {
			return err
		}
		hidden, err := r.hiddenAmong(chunk)
		if err != nil {
			return err
		}
		for _, guid := range chunk {
			hub, past := topics[guid], &topicPast{}
			if hub != nil {
				past = pasts[hub.ID]
			}
			for _, step := range p.chains[guid] {
				if hidden[guid] {
					*step = mergeStep{state: step.state, hidden: true}
					continue
				}
				step.run(r.project, hub, past, p.in.Carry)
				hub = step.after
			}
		}
	}
	p.withholdDocuments()
	return nil
}

// refusal is why the plan must not be written, if there is a reason.
func (p *importPlan) refusal() error {
	for _, file := range p.files {
		for _, step := range file.steps {
			if step.refusal != nil {
				return domain.Errorf(domain.CodeOf(step.refusal), "%s, topic %.80q: %v Map the value in the import's preview, or have a coordinator add it.",
					file.Name, step.state.Topic.Title, step.refusal)
			}
		}
	}
	return nil
}

// run merges the step into hub, and adds it to the topic's past.
func (s *mergeStep) run(project *domain.Project, hub *domain.Topic, past *topicPast, carry func(string, *domain.Topic) *domain.Topic) {
	*s = mergeStep{state: s.state, before: hub}
	merge := domain.Merge{Hub: hub, File: s.state, States: past.states, Events: past.events, Carry: carry}
	if s.after, s.conflicts = merge.Run(); s.after != hub {
		if draft := project.Draft(); s.state.Row != nil && hub == nil && s.after.Status == "" {
			s.after.State, s.after.Status = draft.State, draft.Status
		}
		s.conflicts = merge.Hold(project, s.after, s.conflicts)
		s.refusal = cmp.Or(project.CheckValues(hub, s.after), project.CheckRestriction(hub, s.after))
	}
	s.events = domain.Diff(hub, s.after)
	if len(s.events) == 0 && s.after != hub && s.after.Digest() == hub.Digest() {
		s.after = hub
	}
	s.conflicts = slices.DeleteFunc(s.conflicts, func(c domain.MergeConflict) bool {
		forFile, settled := past.settled[s.conflictKey(c)]
		return settled && forFile == c.FileStands
	})
	if !slices.ContainsFunc(past.states, func(old domain.FileState) bool { return !old.Out && old.Digest == s.state.Digest }) {
		s.body = domain.JSONText(s.state.Topic)
		past.states = append(past.states, s.state)
	}
}

// refresh merges again, under the lock, what has changed since the plan was made.
func (p *importPlan) refresh(r *reader) error {
	if r.project.LastEvent == p.lastEvent {
		return nil
	}
	if overtaken, err := p.documentsOvertaken(r); err != nil {
		return err
	} else if overtaken || !reflect.DeepEqual(p.access, r.project.Access) {
		return p.workOut(r)
	}
	var guids []string
	// Hidden topics count too: one may have been restricted just now.
	if err := r.selectTopics().Column("guid").
		Where("t.project_id = ? AND t.revision > ? AND t.guid = ANY(?::text[])", r.project.ID, p.lastEvent, pgdialect.Array(slices.Collect(maps.Keys(p.chains)))).
		Scan(r.ctx, &guids); err != nil {
		return err
	}
	return p.merge(r, guids)
}

func (s *mergeStep) summary() domain.ImportedTopic {
	summary := domain.Imported(s.after, s.events)
	summary.Landed = s.landed
	return summary
}

func (f *filePlan) report() domain.ImportReport {
	report := domain.ImportReport{Exchange: domain.Exchange{Filename: f.Name, Version: f.Archive.Version, File: f.File, Warnings: slices.Clone(f.warnings)}}
	report.Repeats = f.repeats
	for _, d := range f.documents {
		if d.second && !d.leftOut {
			report.Warnings = append(report.Warnings, domain.Warning{Message: fmt.Sprintf("The document %q differs from the project's document with the same GUID. Both are kept.", d.Filename)})
		}
	}
	counts := &report.Counts
	for _, step := range f.steps {
		counts.Hold(step.state.Topic)
		if step.hidden {
			report.Warnings = append(report.Warnings, domain.Warning{Topic: step.state.Topic.GUID, Message: fmt.Sprintf(
				"The topic %.80q is left out: in the hub it is restricted to teams that you are not in. Ask a coordinator to import it.", step.state.Topic.Title)})
		}
		if step.warning != "" {
			report.Warnings = append(report.Warnings, domain.Warning{Topic: step.state.Topic.GUID, Message: step.warning})
		}
		for _, c := range step.conflicts {
			c.Filename, c.TopicNumber = f.Name, step.after.Number
			report.Conflicts = append(report.Conflicts, c)
		}
		if len(step.events) == 0 {
			counts.Unchanged++
			continue
		}
		topic := step.summary()
		if report.Topics = append(report.Topics, topic); topic.Created {
			counts.Created++
		} else {
			counts.Updated++
		}
	}
	counts.Conflicts, counts.Warnings = len(report.Conflicts), len(report.Warnings)
	return report
}
