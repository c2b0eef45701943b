//go:build !race

package vec

const raceEnabled = false

func raceRead([]byte)  {}
func raceWrite([]byte) {}
