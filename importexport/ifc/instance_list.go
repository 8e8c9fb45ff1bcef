package ifc

import (
	"iter"
	"sort"
)

const pageSize = 1 << 12

// instanceList grows by pages. One slice would be copied again and again, and the copies left
// behind would outweigh it.
type instanceList struct {
	pages    []*[pageSize]instance
	count    int
	unsorted bool
	last     int // the latest place found
}

func (l *instanceList) at(i int) *instance { return &l.pages[uint(i)/pageSize][uint(i)%pageSize] }

func (l *instanceList) Len() int           { return l.count }
func (l *instanceList) Less(i, j int) bool { return l.at(i).id < l.at(j).id }
func (l *instanceList) Swap(i, j int)      { *l.at(i), *l.at(j) = *l.at(j), *l.at(i) }

func (l *instanceList) push(in instance) {
	if l.count%pageSize == 0 {
		l.pages = append(l.pages, new([pageSize]instance))
	}
	if l.count > 0 && in.id < l.at(l.count-1).id {
		l.unsorted = true
	}
	*l.at(l.count) = in
	l.count++
}

// sort readies the list for position. Most writers number in order already.
func (l *instanceList) sort() {
	if l.unsorted {
		sort.Sort(l)
		l.unsorted = false
	}
}

func (l *instanceList) all() iter.Seq[instance] {
	return func(yield func(instance) bool) {
		for i := range l.count {
			if !yield(*l.at(i)) {
				return
			}
		}
	}
}

// position returns the place of an instance, or -1. The members of a set mostly follow each other.
func (l *instanceList) position(id uint32) int {
	i := l.last + 1
	if i >= l.count || l.at(i).id != id || l.at(i-1).id == id {
		i = sort.Search(l.count, func(i int) bool { return l.at(i).id >= id })
	}
	if i == l.count || l.at(i).id != id {
		return -1
	}
	l.last = i
	return i
}
