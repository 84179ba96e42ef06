package wasm

import "slices"

// The unpacker's locals.
const (
	input = iota
	output
	token
	length
	lastByte
	match
	unpackerLocals
)

// unpacker returns a function that unpacks a block of LZ4 into the place of an
// image, and then clears what is left of the block. The block is a run of these:
//
//	token     the length of the literals in its high half, and of the match, less 4, in its low half
//	literals  bytes to copy; the block ends after the last ones
//	distance  two bytes, that say how far back in the output the match is
//
// A length of 15 goes on in further bytes, before the literals or after the distance.
func unpacker(packed, image segment) *function {
	const (
		done label = iota + 1
		nextToken
		nextByte
		shortestMatch = 4
	)
	return newFunction(unpackerLocals, slices.Concat(
		assign(input, with(i32Const, packed.address)),
		assign(output, with(i32Const, image.address)),
		[]instruction{labelled(block, done), labelled(loop, nextToken)},

		readByte(token),
		assign(length, get(token), with(i32Const, 4), plain(i32ShrU)),
		extendLength(nextByte+1),
		[]instruction{get(output), get(input), get(length), plain(memoryCopy)},
		increase(input, get(length)),
		increase(output, get(length)),
		[]instruction{get(input), with(i32Const, packed.end()), plain(i32Eq), labelled(brIf, done)},

		assign(match, get(output), get(input), plain(i32Load16U), plain(i32Sub)),
		increase(input, with(i32Const, 2)),
		assign(length, get(token), with(i32Const, 15), plain(i32And)),
		extendLength(nextByte+3),
		increase(length, with(i32Const, shortestMatch)),
		// A match may run into its own copy, so it goes byte by byte.
		[]instruction{labelled(loop, nextByte), get(output), get(match), plain(i32Load8U), plain(i32Store8)},
		increase(match, with(i32Const, 1)),
		increase(output, with(i32Const, 1)),
		increase(length, with(i32Const, -1)),
		[]instruction{get(length), labelled(brIf, nextByte), labelled(end, nextByte)},

		[]instruction{labelled(br, nextToken), labelled(end, nextToken), labelled(end, done)},
		[]instruction{get(output), with(i32Const, 0), with(i32Const, packed.end()-image.end()), plain(memoryFill)},
	))
}

// extendLength adds bytes to a length of 15, up to the first that is not 255. It takes two labels, from isLong on.
func extendLength(isLong label) []instruction {
	again := isLong + 1
	return slices.Concat(
		[]instruction{get(length), with(i32Const, 15), plain(i32Eq), labelled(ifThen, isLong), labelled(loop, again)},
		readByte(lastByte),
		increase(length, get(lastByte)),
		[]instruction{get(lastByte), with(i32Const, 255), plain(i32Eq), labelled(brIf, again)},
		[]instruction{labelled(end, again), labelled(end, isLong)},
	)
}

func readByte(local int64) []instruction {
	return append(assign(local, get(input), plain(i32Load8U)), increase(input, with(i32Const, 1))...)
}

func assign(local int64, value ...instruction) []instruction {
	return append(value, with(localSet, local))
}

func increase(local int64, amount instruction) []instruction {
	return assign(local, get(local), amount, plain(i32Add))
}
