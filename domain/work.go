package domain

// Work is the part of one project's topics that concerns a person.
type Work struct {
	Project *Project
	// Topics are the most pressing of the Total.
	Topics []*Topic
	Total  int
}
