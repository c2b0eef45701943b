package explain

import (
	"encoding/hex"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/rsmend/rsmend/cmd/rsmend/internal/text"
)

// A Notation says how symbols are written.
type Notation int

const (
	Decimal Notation = iota // or hex after 0x
	Hex                     // where pairs of digits may run together
)

// A SymbolError is a part of a word that cannot be read.
type SymbolError struct{ Token string }

func (e *SymbolError) Error() string { return fmt.Sprintf("cannot read %.20q", e.Token) }

// colonPairs matches bytes written as in 04:1b:2c, which always means hex.
var colonPairs = regexp.MustCompile(`^\s*[[:xdigit:]]{2}(:\s*[[:xdigit:]]{2})+\s*$`)

// ParseWord reads symbols that were typed or pasted. Its error is a *SymbolError.
func ParseWord(written string, notation Notation) ([]byte, error) {
	written = text.ToUTF8(written)
	if colonPairs.MatchString(written) {
		notation = Hex
	}
	isSeparator := func(r rune) bool { return r == ':' || text.IsSeparator(r) }
	var word []byte
	for token := range strings.FieldsFuncSeq(written, isSeparator) {
		symbols, err := parseToken(token, notation)
		if err != nil {
			return nil, &SymbolError{token}
		}
		word = append(word, symbols...)
	}
	return word, nil
}

func parseToken(token string, notation Notation) ([]byte, error) {
	digits, prefixed := strings.CutPrefix(strings.ToLower(token), "0x")
	if notation == Hex && len(digits) > 2 {
		return hex.DecodeString(digits)
	}
	base := 10
	if notation == Hex || prefixed {
		base = 16
	}
	symbol, err := strconv.ParseUint(digits, base, 8)
	return []byte{byte(symbol)}, err
}
