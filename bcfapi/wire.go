package bcfapi

import "bcfhub/domain"

// orEmpty makes a list encode as [], never null (Foundation API, section 1.10).
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// each converts a list. The result is never nil.
func each[In, Out any](list []In, convert func(In) Out) []Out {
	out := make([]Out, len(list))
	for i, item := range list {
		out[i] = convert(item)
	}
	return out
}

// desiredGUID returns the GUID that a client asks a new thing to have, or a random one.
func desiredGUID(asked string) string {
	if guid := optionalGUID(asked); guid != "" {
		return guid
	}
	return domain.NewGUID()
}

// optionalGUID allows for .NET, which writes zeros for "not set".
func optionalGUID(sent string) string {
	if guid := domain.CanonicalGUID(sent); guid != "00000000-0000-0000-0000-000000000000" {
		return guid
	}
	return ""
}
