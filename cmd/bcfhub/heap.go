package main

// heapRoom is never written, so it takes no memory itself. It counts as live, which lets that much
// garbage gather: a server's own heap is so small that it would be collected every few requests.
// A higher GOGC would do that too, but would multiply the peak of a large import.
var heapRoom []byte

func makeHeapRoom() {
	if heapRoom == nil {
		heapRoom = make([]byte, 24<<20)
	}
}
