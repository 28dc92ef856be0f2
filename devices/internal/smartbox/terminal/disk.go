package terminal

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	wire "fieldrack/devices/internal/wire/albertlink"
)

// The limits of the disk.
const (
	MaxFiles    = 20
	MaxFileName = 40
	DiskSize    = 100000 // bytes in all the files together
)

// File is a file that a program wrote. Its name is only a name, never a path.
type File struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

// Disk holds the panel's files.
type Disk struct {
	Files []File `json:"files"`
	// Channels holds the name of the file that is open on each.
	Channels [wire.Channels]string `json:"channels"`
	// Revision counts the changes.
	Revision int `json:"revision"`
}

func (d *Disk) index(name string) int {
	return slices.IndexFunc(d.Files, func(f File) bool { return strings.EqualFold(f.Name, name) })
}

func (d *Disk) free() int {
	free := DiskSize
	for _, f := range d.Files {
		free -= len(f.Text)
	}
	return free
}

// write makes a file or replaces it.
func (d *Disk) write(name, text string) error {
	i, free := d.index(name), d.free()
	if i >= 0 {
		free += len(d.Files[i].Text)
	}
	switch {
	case strings.TrimSpace(name) == "" || utf8.RuneCountInString(name) > MaxFileName:
		return fmt.Errorf("a file's name has 1 to %d characters", MaxFileName)
	case len(text) > free:
		return fmt.Errorf("the disk is full: it holds %d bytes", DiskSize)
	case i >= 0:
		d.Files[i].Text = text
	case len(d.Files) == MaxFiles:
		return fmt.Errorf("the disk is full: it holds %d files", MaxFiles)
	default:
		d.Files = append(d.Files, File{Name: name, Text: text})
	}
	d.Revision++
	return nil
}

func isChannel(channel byte) bool { return channel >= 1 && channel <= wire.Channels }

func (d *Disk) open(channel byte, name string) error {
	if !isChannel(channel) {
		return fmt.Errorf("there is no channel %d", channel)
	}
	err := d.write(name, "")
	if err == nil {
		d.Channels[channel-1] = name
	}
	return err
}

// IsOpen reports whether a channel leads to this disk.
func (d *Disk) IsOpen(channel byte) bool { return isChannel(channel) && d.Channels[channel-1] != "" }

// store drops what is meant for the file of a host that has gone, so that the
// program runs on.
func (d *Disk) store(channel byte, text string) error {
	if !d.IsOpen(channel) {
		return nil
	}
	i := d.index(d.Channels[channel-1])
	if i < 0 {
		return fmt.Errorf("the file on channel %d was deleted", channel)
	}
	return d.write(d.Files[i].Name, d.Files[i].Text+strings.ReplaceAll(text, wire.NewLine, "\r\n"))
}

func (d *Disk) close(channel byte) {
	if isChannel(channel) {
		d.Channels[channel-1] = ""
	}
}

// Remove deletes a file.
func (d *Disk) Remove(name string) error {
	i := d.index(name)
	if i < 0 {
		return fmt.Errorf("there is no file %q", name)
	}
	d.Files, d.Revision = slices.Delete(d.Files, i, i+1), d.Revision+1
	return nil
}
