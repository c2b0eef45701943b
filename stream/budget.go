package stream

// A budget keeps the time spent on any input linear in its length.
//
// A header of 64 bytes can call for a search through megabytes, and for decoding as many. Junk
// that is full of headers would do so again and again. So work that may lead nowhere is paid for,
// and passing over input earns the credit. Ordinary damage does not use it up. When junk has, each
// part does less, and may lose a damaged block that it would otherwise repair.
type budget struct {
	credit int64 // from −maxCredit to maxCredit; thresholds.go has the prices
}

func (b *budget) hasCredit() bool { return b.credit > 0 }

func (b *budget) spend(cost int) { b.credit = max(-maxCredit, b.credit-int64(cost)) }

// earn is told how many bytes of the input have been discarded.
func (b *budget) earn(discarded int64) { b.credit = min(maxCredit, b.credit+creditPerByte*discarded) }

// paysForDecoding reports whether discarding so many bytes earns the price of decoding a block.
func paysForDecoding(discarded, blockSize int64) bool { return discarded >= blockSize/creditPerByte }
