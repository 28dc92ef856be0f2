// Package syntax reads the SmartBox's control language: it cuts lines into
// tokens, writes them out in full, and parses procedures into instructions.
package syntax

import (
	"slices"
	"strings"
)

// Keyword is a reserved word, in capitals.
type Keyword string

// The keywords.
const (
	All        Keyword = "ALL"
	And        Keyword = "AND"
	Ask        Keyword = "ASK"
	Backward   Keyword = "BACKWARD"
	Build      Keyword = "BUILD"
	Close      Keyword = "CLOSE"
	Cls        Keyword = "CLS"
	Control    Keyword = "CONTROL"
	Custom     Keyword = "CUSTOM"
	Custom2    Keyword = "CUSTOM2"
	Customfn   Keyword = "CUSTOMFN"
	Delete     Keyword = "DELETE"
	Div        Keyword = "DIV"
	Edit       Keyword = "EDIT"
	Else       Keyword = "ELSE"
	Endif      Keyword = "ENDIF"
	File       Keyword = "FILE"
	For        Keyword = "FOR"
	Forever    Keyword = "FOREVER"
	Forward    Keyword = "FORWARD"
	Get        Keyword = "GET"
	Halt       Keyword = "HALT"
	If         Keyword = "IF"
	Inkey      Keyword = "INKEY"
	Is         Keyword = "IS"
	Label      Keyword = "LABEL"
	Lbls       Keyword = "LBLS"
	Let        Keyword = "LET"
	List       Keyword = "LIST"
	Load       Keyword = "LOAD"
	Mod        Keyword = "MOD"
	Motor      Keyword = "MOTOR"
	New        Keyword = "NEW"
	Next       Keyword = "NEXT"
	Not        Keyword = "NOT"
	Off        Keyword = "OFF"
	On         Keyword = "ON"
	Or         Keyword = "OR"
	Output     Keyword = "OUTPUT"
	Power      Keyword = "POWER"
	Print      Keyword = "PRINT"
	Printer    Keyword = "PRINTER"
	Prompt     Keyword = "PROMPT"
	Pulse      Keyword = "PULSE"
	Quit       Keyword = "QUIT"
	Random     Keyword = "RANDOM"
	Rem        Keyword = "REM"
	Repeat     Keyword = "REPEAT"
	ResetClock Keyword = "RESETCLOCK"
	Return     Keyword = "RETURN"
	Rtc        Keyword = "RTC"
	Save       Keyword = "SAVE"
	Sensor     Keyword = "SENSOR"
	StartClock Keyword = "STARTCLOCK"
	Step       Keyword = "STEP"
	Stop       Keyword = "STOP"
	StopClock  Keyword = "STOPCLOCK"
	Store      Keyword = "STORE"
	Switch     Keyword = "SWITCH"
	Then       Keyword = "THEN"
	Time       Keyword = "TIME"
	To         Keyword = "TO"
	Trace      Keyword = "TRACE"
	Until      Keyword = "UNTIL"
	Wait       Keyword = "WAIT"
)

// Keywords lists them all. An abbreviation stands for the first that it begins,
// so the commonest come first.
var Keywords = []Keyword{
	Print, Switch, Forward, Backward, Halt, Wait, Repeat, Until, If, Then, Else, On, Off, List, Let,
	Ask, Edit, Not, Get, Motor, Close, Delete, Quit, All, And, Build, Cls, Control, Custom, Custom2,
	Customfn, Div, Endif, File, For, Forever, Inkey, Is, Label, Lbls, Load, Mod, New, Next, Or, Output,
	Power, Printer, Prompt, Pulse, Random, Rem, ResetClock, Return, Rtc, Save, Sensor, Stop,
	StartClock, Step, StopClock, Store, Time, To, Trace,
}

// KeywordNamed returns the keyword that a word is, in any case, or "".
func KeywordNamed(word string) Keyword {
	return bySpelling[strings.ToUpper(word)]
}

var bySpelling = func() map[string]Keyword {
	table := map[string]Keyword{}
	for _, keyword := range Keywords {
		table[string(keyword)] = keyword
	}
	return table
}()

// abbreviated returns the keyword that these letters and a full stop stand for.
func abbreviated(letters string) Keyword {
	if whole := KeywordNamed(letters); whole != "" {
		return whole
	}
	letters = strings.ToUpper(letters)
	if i := slices.IndexFunc(Keywords, func(k Keyword) bool { return strings.HasPrefix(string(k), letters) }); i >= 0 {
		return Keywords[i]
	}
	return ""
}
