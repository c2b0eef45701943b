package enum_test

import (
	"fmt"

	"github.com/rsmend/rsmend/internal/enum"
	"github.com/rsmend/rsmend/kernels"
)

func ExampleAll() {
	fmt.Println(enum.All(kernels.ParseBackend))
	// Output: [generic avx2 avx2-gfni avx512-gfni neon]
}
