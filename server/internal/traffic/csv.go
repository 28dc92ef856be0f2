package traffic

import (
	"slices"
	"strconv"
)

var csvHeader = []string{
	"row", "time", "rack_seconds", "field", "origin", "direction", "hex", "message", "count", "reply_ms", "outcome", "reason",
}

// Records returns, for CSV, the headings and a line for each message. A reply has the row number of its request.
func Records(rows []Row) [][]string {
	records := [][]string{slices.Clone(csvHeader)}
	for i := range rows {
		row := &rows[i]
		records = append(records, csvRecord(row, &row.Message, ""))
		if row.Reply != nil {
			records = append(records, csvRecord(row, row.Reply, strconv.FormatFloat(float64(*row.ReplyUS)/1e3, 'f', 3, 64)))
		}
	}
	return records
}

func csvRecord(row *Row, m *Message, replyMS string) []string {
	return []string{
		strconv.FormatUint(row.ID, 10), m.Time.UTC().Format("2006-01-02T15:04:05.000000Z"),
		strconv.FormatFloat(float64(m.RackUS)/1e6, 'f', 6, 64), strconv.FormatInt(int64(m.Field), 10),
		m.Origin, string(m.Direction), m.Hex, m.Text, strconv.Itoa(row.Count), replyMS, m.Outcome, m.Reason,
	}
}
