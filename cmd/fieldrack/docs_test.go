package main

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"fieldrack/cmd/fieldrack/internal/harness"
)

var repository = os.DirFS("../..")

func eachDocsPage(t *testing.T, visit func(name, text string)) {
	t.Helper()
	top, _ := fs.Glob(repository, "docs/*.md")
	below, _ := fs.Glob(repository, "docs/*/*.md")
	for _, name := range append(append(top, below...), "README.md") {
		text, err := fs.ReadFile(repository, name)
		if err != nil {
			t.Fatal(err)
		}
		visit(name, string(text))
	}
}

func TestEveryLinkInTheDocsLeadsSomewhere(t *testing.T) {
	t.Parallel()
	link, notInAnchors := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`), regexp.MustCompile(`[^\pL\pN\n #-]`)
	eachDocsPage(t, func(name, text string) {
		for _, match := range link.FindAllStringSubmatch(text, -1) {
			target := name
			if match[1] != "" {
				target = path.Join(path.Dir(name), match[1])
			}
			if _, err := fs.Stat(repository, target); err != nil {
				t.Errorf("%s: %v", name, err)
			}
			page, _ := fs.ReadFile(repository, target)
			anchors := strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(string(page)), ""), " ", "-")
			if match[2] != "" && !strings.Contains(anchors, "#-"+match[2]+"\n") {
				t.Errorf("%s: %s has no heading for #%s", name, target, match[2])
			}
		}
	})
}

func TestEveryRackFileInTheDocsPassesCheck(t *testing.T) {
	t.Parallel()
	example, checked := regexp.MustCompile("(?s)```toml\n(.*?)```"), 0
	eachDocsPage(t, func(name, text string) {
		for _, match := range example.FindAllStringSubmatch(text, -1) {
			file := strings.TrimSpace(match[1])
			if strings.HasPrefix(file, "[[device]]") {
				file = "id = \"example\"\n" + file
			}
			if !strings.HasPrefix(file, "id =") || strings.Contains(file, "[[step]]") {
				continue // a fragment, or a drill
			}
			checked++
			if output, status := harness.Run(t, "", "check", harness.WriteFile(t, t.TempDir(), "rack.toml", file)); status != 0 {
				t.Errorf("%s: %s", name, output)
			}
		}
	})
	if checked == 0 {
		t.Error("no example was found")
	}
}
