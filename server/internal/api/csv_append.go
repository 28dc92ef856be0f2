package api

import "encoding/csv"

// AppendCSV adds rows to the file that [Request.SendCSV] began, for one that is too
// large to hold at once. It fails when the client has gone.
func (r *Request) AppendCSV(rows [][]string) error {
	out := csv.NewWriter(r.Writer)
	for _, row := range rows {
		for i, cell := range row {
			row[i] = asText(cell)
		}
	}
	return out.WriteAll(rows)
}
