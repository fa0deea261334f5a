package slurm

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Options is the user's options for sbatch. They are passed on, apart from two. An --array would replace the list
// of the tasks that have work, so it only narrows that list. --quiet would hide the job's id.
type Options struct {
	words    []string
	spans    []span // of --array; none selects every task
	throttle int
	// Origin names where spans came from.
	Origin string
	// OwnLogs is set where the user has chosen where the tasks' output goes.
	OwnLogs bool
	// ownMemory is set where the user has asked for memory in a way that Slurm cannot combine with --mem.
	ownMemory bool
}

// span is a part of an --array, such as 0-15:4.
type span struct{ first, last, step int }

func (o Options) selects(task int) bool {
	has := func(s span) bool { return task >= s.first && task <= s.last && (task-s.first)%s.step == 0 }
	return len(o.spans) == 0 || slices.ContainsFunc(o.spans, has)
}

// shortOptions splits a word such as -QHa0-3 into its switches, and then a letter that takes a value and the rest.
var shortOptions = regexp.MustCompile(`^-([HOQsvW]*)(.?)(.*)$`)

// ParseOptions reads the words after "--", and the variables through which sbatch takes the same options.
func ParseOptions(words []string, getenv func(string) string) (Options, error) {
	o := Options{Origin: "SBATCH_ARRAY_INX", OwnLogs: getenv("SBATCH_OUTPUT") != ""}
	if slices.ContainsFunc(words, func(word string) bool { return strings.ContainsAny(word, "\r\n") }) {
		return o, errors.New("an sbatch option cannot contain a line break")
	}
	o.ownMemory = getenv("SBATCH_MEM_PER_CPU") != "" || getenv("SBATCH_MEM_PER_GPU") != "" ||
		slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, "--mem-per-") })
	array := getenv(o.Origin)
	for at := 0; at < len(words); at++ {
		word := words[at]
		name, value, attached := strings.Cut(word, "=")
		// sbatch takes any beginning of a long option that no other shares.
		is := func(option string, shortest int) bool {
			return len(name) >= shortest && strings.HasPrefix(option, name)
		}
		isArray := is("--array", 4)
		if parts := shortOptions.FindStringSubmatch(word); parts != nil && parts[2] != "-" {
			word, value, attached = "-"+strings.ReplaceAll(parts[1], "Q", ""), parts[3], parts[3] != ""
			isArray = parts[2] == "a"
			o.OwnLogs = o.OwnLogs || parts[2] == "o"
			if !isArray {
				word += parts[2] + parts[3]
			}
		} else if isArray || is("--quiet", 5) {
			word = "-"
		}
		o.OwnLogs = o.OwnLogs || is("--output", 4)
		if word != "-" {
			o.words = append(o.words, word)
		}
		if !isArray {
			continue
		}
		if !attached && at+1 < len(words) {
			at++
			value = words[at]
		}
		array, o.Origin = value, "--array"
		if value == "" {
			return o, errors.New("--array needs a value; to limit how many tasks run at once, use --throttle N")
		}
	}
	return o, o.parseArray(array)
}

var (
	arrayForm = regexp.MustCompile(`^\[?([^%\]]*)\]?(?:%(\d{1,9}))?$`)
	spanForm  = regexp.MustCompile(`^(\d{1,9})(?:-(\d{1,9})(?::([1-9]\d{0,8}))?)?$`)
)

func (o *Options) parseArray(text string) error {
	wrong := fmt.Errorf("%s is %q; it must name shards, as 0-3,7 does, or limit how many run at once, as %%2 does",
		o.Origin, text)
	parts := arrayForm.FindStringSubmatch(text)
	if parts == nil {
		return wrong
	}
	number := func(digits string) int {
		n, _ := strconv.Atoi(digits) // 0 where there are none
		return n
	}
	o.throttle = number(parts[2])
	for part := range strings.FieldsFuncSeq(parts[1], func(r rune) bool { return r == ',' }) {
		ends := spanForm.FindStringSubmatch(part)
		if ends == nil || ends[2] != "" && number(ends[2]) < number(ends[1]) {
			return wrong
		}
		o.spans = append(o.spans, span{number(ends[1]), max(number(ends[1]), number(ends[2])), max(1, number(ends[3]))})
	}
	return nil
}
