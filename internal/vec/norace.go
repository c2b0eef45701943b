//go:build !race

package vec

func raceRead([]byte)  {}
func raceWrite([]byte) {}
