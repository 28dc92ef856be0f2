package access

import "testing"

func TestWhoMayDoWhat(t *testing.T) {
	needs := []Need{Anyone, SignedIn, Watch, Work, Practise, Operate, Administer}
	for _, row := range []struct {
		role  Role
		owner string
		want  string // y or n for each of needs
	}{
		{"", "", "ynnnnnn"}, {"", "me", "ynnnnnn"},
		{Viewer, "", "yyynnnn"}, {Viewer, "other", "yynnnnn"},
		{Trainee, "", "yynnynn"}, {Trainee, "me", "yyyyynn"}, {Trainee, "other", "yynnnnn"},
		{Operator, "", "yyyyyyn"}, {Operator, "other", "yyyyyyn"},
		{Administrator, "", "yyyyyyy"}, {Administrator, "other", "yyyyyyy"},
	} {
		for i, need := range needs {
			if err := (Person{Name: "me", Role: row.role}).May(need, row.owner); (err == nil) != (row.want[i] == 'y') {
				t.Errorf("a %q, with need %d on a rack of %q: %v", row.role, need, row.owner, err)
			}
		}
	}
}
