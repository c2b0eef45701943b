module github.com/rsmend/rsmend

go 1.26.0
