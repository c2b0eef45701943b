package vec_test

import (
	"fmt"
	"log"

	"github.com/rsmend/rsmend/gf256"
	"github.com/rsmend/rsmend/internal/vec"
	"github.com/rsmend/rsmend/kernels"
)

// A product of two rows happens in the working representation, which differs between backends.
// What comes out of it again is the same on all.
func ExampleUnit_TimesRows() {
	f, err := gf256.New(0x11d)
	if err != nil {
		log.Fatal(err)
	}
	u := vec.For(f, vec.ISA(kernels.Available()[0]))
	into := u.NewTable([]vec.Map{u.ToWork})
	outOf := u.NewTable([]vec.Map{u.FromWork})

	rows := []vec.Row{{1, 3, 0x80}, {7, 3, 2}}
	all := vec.Bytes(rows)
	u.Apply(all, all, &into)
	u.TimesRows(rows[:1], rows[1:])
	u.Apply(all, all, &outOf)
	fmt.Printf("%d\n", rows[0][:3])
	// Output: [7 5 29]
}
