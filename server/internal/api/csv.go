package api

import (
	"encoding/csv"
	"io"
	"mime"
	"strings"
)

// SendCSV sends rows as a file for a spreadsheet, as the result of a route's
// handler. No cell can be taken for a formula.
func (r *Request) SendCSV(name string, rows [][]string) (any, error) {
	header := r.Writer.Header()
	header.Set("Content-Type", "text/csv; charset=utf-8")
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	header.Set("Cache-Control", "no-store")
	// Without the byte order mark, Excel does not take the file for UTF-8.
	if _, err := io.WriteString(r.Writer, "\uFEFF"); err == nil {
		_ = r.AppendCSV(rows) // a client that has gone needs no answer
	}
	return Written, nil
}

// AppendCSV adds rows to the file that [Request.SendCSV] began, for one that is too
// large to hold at once. It fails when the client has gone.
func (r *Request) AppendCSV(rows [][]string) error {
	for _, row := range rows {
		for i, cell := range row {
			row[i] = asText(cell)
		}
	}
	return csv.NewWriter(r.Writer).WriteAll(rows)
}

func asText(cell string) string {
	if start := strings.TrimSpace(cell); start != "" && strings.ContainsAny(start[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}
