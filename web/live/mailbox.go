package live

import (
	"bytes"
	"encoding/json"
	"sync"

	"bcfhub/db"
)

// slot is a kind of message of which only the newest matters. They are sent in this order.
type slot int

const (
	inboxSlot slot = iota
	meetingsSlot
	stageSlot
	lookSlot
	poseSlot
	readersSlot
	attendeesSlot
	refusalSlot
	slots
)

// encode makes a message of one named value.
func encode(name string, value any) []byte {
	message, _ := json.Marshal(map[string]any{name: value}) // the values are all plain data
	return message
}

// change is a db.Changed that is encoded once for all who get it.
type change struct {
	db.Changed
	message []byte
}

func newChange(changed db.Changed) *change {
	message, _ := json.Marshal(changed) // plain data
	return &change{changed, message}
}

// mailbox holds what a socket has yet to send. Its size is bounded, and leaving something in it never waits for the network.
type mailbox struct {
	woken chan struct{}

	mu     sync.Mutex
	change *change
	newest [slots][]byte
	unsent [slots]bool
}

// add joins a change to the one that waits, if any.
func (m *mailbox) add(c *change) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.change != nil {
		c = newChange(m.change.Plus(c.Changed))
	}
	m.change = c
	signal(m.woken)
}

// put replaces a slot's message, unless it is the same again. nil withdraws it.
func (m *mailbox) put(s slot, message []byte) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if bytes.Equal(m.newest[s], message) {
		return
	}
	if m.newest[s], m.unsent[s] = message, message != nil; message != nil {
		signal(m.woken)
	}
}

// take appends what waits to messages, and empties the box.
func (m *mailbox) take(messages [][]byte) [][]byte {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.change != nil {
		messages, m.change = append(messages, m.change.message), nil
	}
	for s, unsent := range m.unsent {
		if unsent {
			messages, m.unsent[s] = append(messages, m.newest[s]), false
		}
	}
	return messages
}
