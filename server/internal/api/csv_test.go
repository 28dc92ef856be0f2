package api

import (
	"net/http/httptest"
	"testing"
)

func TestNoCellOfACSVFileIsAFormula(t *testing.T) {
	response := httptest.NewRecorder()
	rows := [][]string{{"=SUM(A1)", "+1", "-1, \"x\"\ny", "\t@home", "a=b", "", "7"}}
	if _, err := (&Request{Writer: response}).SendCSV("a b.csv", rows); err != nil {
		t.Fatal(err)
	}
	const want = "\uFEFF'=SUM(A1),'+1,\"'-1, \"\"x\"\"\ny\",'\t@home,a=b,,7\n"
	if got := response.Body.String(); got != want {
		t.Errorf("got %q", got)
	}
	if got := response.Header().Get("Content-Disposition"); got != `attachment; filename="a b.csv"` {
		t.Errorf("got %s", got)
	}
}
