package gf256

// Eval returns p(x). Like every polynomial in this package, p lists its
// coefficients lowest degree first, and an empty slice is the zero polynomial.
func (f *Field) Eval(p []byte, x byte) byte {
	times := &f.product[x]
	var sum byte
	for i := len(p) - 1; i >= 0; i-- {
		sum = times[sum] ^ p[i]
	}
	return f.product[1][sum] // reduces a constant term that is too large
}

// PolyMul returns p·q in a new slice, without leading zero coefficients.
func (f *Field) PolyMul(p, q []byte) []byte {
	product := make([]byte, len(p)+len(q))
	for i, c := range p {
		f.addMultiple(product[i:], q, c)
	}
	return trim(product)
}

// PolyDiv returns the quotient and remainder of p divided by q in new slices,
// without leading zero coefficients. If q is zero, the quotient is zero and
// the remainder is p.
func (f *Field) PolyDiv(p, q []byte) (quotient, remainder []byte) {
	remainder, q = f.normalized(p), f.normalized(q)
	if len(q) == 0 || len(remainder) < len(q) {
		return nil, remainder
	}
	degree := len(q) - 1
	quotient = make([]byte, len(remainder)-degree)
	for i := len(quotient) - 1; i >= 0; i-- {
		quotient[i] = f.Div(remainder[i+degree], q[degree])
		f.addMultiple(remainder[i:], q, quotient[i])
	}
	return quotient, trim(remainder)
}

// PolyFromRoots returns the product of (x − r) over all r in roots.
func (f *Field) PolyFromRoots(roots []byte) []byte {
	p := make([]byte, len(roots)+1)
	p[0] = 1
	for n, root := range roots {
		for i := n + 1; i > 0; i-- {
			p[i] = p[i-1] ^ f.Mul(root, p[i])
		}
		p[0] = f.Mul(root, p[0])
	}
	return p
}

// addMultiple adds c·p to the start of dst.
func (f *Field) addMultiple(dst, p []byte, c byte) {
	times := &f.product[c]
	for i, a := range p {
		dst[i] ^= times[a]
	}
}

// normalized returns a copy of p with reduced coefficients and no leading zeros.
func (f *Field) normalized(p []byte) []byte {
	q := make([]byte, len(p))
	f.addMultiple(q, p, 1)
	return trim(q)
}

// trim returns p without its leading zero coefficients.
func trim(p []byte) []byte {
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	return p
}
