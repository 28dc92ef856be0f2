package api

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/google/jsonschema-go/jsonschema"

	"fieldrack/server/internal/access"
)

// object is a piece of the OpenAPI document, which is only ever encoded.
type object = map[string]any

var pathParameter = regexp.MustCompile(`\{(\w+)\}`)

var whoMay = map[access.Need]string{
	access.Anyone:     "Needs no account.",
	access.SignedIn:   "For any account.",
	access.Watch:      "For viewers, operators and administrators, and the owner of a practice rack.",
	access.Work:       "For operators and administrators, and the owner of a practice rack.",
	access.Practise:   "For trainees, operators and administrators.",
	access.Operate:    "For operators and administrators.",
	access.Administer: "For administrators.",
}

func (router *Router) openAPIRoute() Route {
	document := sync.OnceValues(router.openAPI)
	return Route{
		Method: http.MethodGet, Path: Root + "/openapi.json", Need: access.Anyone,
		Summary: "This document.", Reply: object{},
		Handle: func(*Request) (any, error) { return document() },
	}
}

func (router *Router) openAPI() (object, error) {
	paths := map[string]object{}
	for _, route := range router.routes {
		if route.Page {
			continue
		}
		operation, err := describe(&route)
		if err != nil {
			return nil, fmt.Errorf("describing %s %s: %w", route.Method, route.Path, err)
		}
		if paths[route.Path] == nil {
			paths[route.Path] = object{}
		}
		paths[route.Path][strings.ToLower(route.Method)] = operation
	}
	return object{
		"openapi": "3.1.0",
		"info":    object{"title": "Fieldrack", "version": router.options.Version},
		"paths":   paths,
		// The empty entry is a server on loopback with no accounts.
		"security":   []object{{}, {"token": []string{}}},
		"components": object{"securitySchemes": object{"token": object{"type": "http", "scheme": "bearer"}}},
	}, nil
}

func describe(route *Route) (object, error) {
	problem, err := content(Problem{})
	if err != nil {
		return nil, err
	}
	status, success := cmp.Or(route.Status, http.StatusNoContent), object{"description": "Done."}
	if route.Reply != nil {
		status = cmp.Or(route.Status, http.StatusOK)
		if success["content"], err = content(route.Reply); err != nil {
			return nil, err
		}
	}
	operation := object{
		"summary": route.Summary, "description": whoMay[route.Need], "parameters": parameters(route),
		"responses": object{
			strconv.Itoa(status): success,
			"default":            object{"description": "Refused, with the cause.", "content": problem},
		},
	}
	if route.Body != nil {
		body, err := content(route.Body)
		if err != nil {
			return nil, err
		}
		operation["requestBody"] = object{"content": body}
	}
	return operation, nil
}

func parameters(route *Route) []object {
	text := object{"type": "string"}
	list := []object{}
	for _, match := range pathParameter.FindAllStringSubmatch(route.Path, -1) {
		list = append(list, object{"name": match[1], "in": "path", "required": true, "schema": text})
	}
	for _, name := range slices.Sorted(maps.Keys(route.Query)) {
		list = append(list, object{"name": name, "in": "query", "description": route.Query[name], "schema": text})
	}
	return list
}

func content(sample any) (object, error) {
	if media, ok := sample.(Media); ok {
		return object{string(media): object{"schema": object{"type": "string"}}}, nil
	}
	schema, err := jsonschema.ForType(reflect.TypeOf(sample), &jsonschema.ForOptions{
		TypeSchemas: map[reflect.Type]*jsonschema.Schema{reflect.TypeFor[json.RawMessage](): {}},
	})
	return object{"application/json": object{"schema": schema}}, err
}
