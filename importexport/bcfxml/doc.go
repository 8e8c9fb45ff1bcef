// Package bcfxml reads BCF-XML 1.0, 2.0, 2.1 and 3.0 archives and writes 2.0, 2.1 and 3.0.
//
// Reading is lenient: the forms of every version are understood in a file of any version, and
// whatever has to be mended or left out becomes a warning. The same file always gives the same
// Archive. Writing is strict: what a version's schema refuses is moved, filled in or left out,
// and listed in a report.
//
// Snapshots and other attachments are streamed, never held. No entry name reaches the file
// system, and no XML entity is fetched or expanded.
package bcfxml
