package traffic

import (
	"encoding/csv"
	"io"
	"strconv"
	"strings"
)

var csvHeader = []string{
	"row", "time", "rack_seconds", "field", "origin", "direction", "hex", "message", "count", "reply_ms", "outcome", "reason",
}

// WriteCSV writes a line for each message. A reply has the row number of its request.
func WriteCSV(w io.Writer, rows []Row) error {
	records := [][]string{csvHeader}
	for i := range rows {
		row := &rows[i]
		records = append(records, csvRecord(row, &row.Message, ""))
		if row.Reply != nil {
			records = append(records, csvRecord(row, row.Reply, strconv.FormatFloat(float64(*row.ReplyUS)/1e3, 'f', 3, 64)))
		}
	}
	// Without the byte order mark, Excel does not take the file for UTF-8.
	if _, err := io.WriteString(w, "\uFEFF"); err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(records)
}

func csvRecord(row *Row, m *Message, replyMS string) []string {
	return []string{
		strconv.FormatUint(row.ID, 10), m.Time.UTC().Format("2006-01-02T15:04:05.000000Z"),
		strconv.FormatFloat(float64(m.RackUS)/1e6, 'f', 6, 64), strconv.FormatInt(int64(m.Field), 10),
		m.Origin, string(m.Direction), m.Hex, asText(m.Text), strconv.Itoa(row.Count), replyMS, m.Outcome, asText(m.Reason),
	}
}

// asText keeps a spreadsheet from running words that came off the wire as a formula.
func asText(cell string) string {
	if start := strings.TrimSpace(cell); start != "" && strings.ContainsAny(start[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}
