package opt

// LeanPasses returns the passes of a lean translation, which keeps only the state that the
// program uses. If readable is set, each guest function stays one function, as it was written.
func LeanPasses(readable bool) []Pass {
	passes := []Pass{
		everywhere("labels", markAddresses),
		everywhere("simplify", simplify),
		whereHot("divisions", signDivisions),
		{"locals", promoteSlots},
		{"stack", propagateStack},
		{"signatures", trimSignatures},
	}
	if readable {
		return append(passes,
			Pass{"objects", findObjects},
			whereHot("ranges", narrow),
			Pass{"signatures", trimSignatures},
			Pass{"rebase", rebasePointers},
			Pass{"index", indexObjects},
			whereHot("bounds", compareIndexes),
			Pass{"tables", switchOnIndexes},
			everywhere("counters", testCounters),
			everywhere("variables", testVariables),
			everywhere("steps", delaySteps),
			everywhere("preheaders", enterLoopsOnce),
			everywhere("repeats", repeatSums),
			everywhere("prints", joinPrints),
			everywhere("traps", trapDivisions),
			everywhere("while", hoistLoopTests))
	}
	return append(passes,
		whereHot("returns", followReturnCodes),
		whereHot("thread", threadJumps),
		Pass{"inline", inline},
		Pass{"twins", twinFunctions},
		Pass{"propagate", propagateAll},
		Pass{"objects", findObjects},
		Pass{"propagate", propagateAll},
		whereHot("ranges", narrow),
		Pass{"forward", forward},
		whereHot("thread", threadJumps),
		whereHot("unroll", unrollLoops),
		whereHot("trim", trimAccesses),
		Pass{"arguments", narrowByArguments},
		whereHot("trim", trimAccesses),
		whereHot("version", versionLoops),
		whereHot("sink", sinkStores),
		Pass{"forward", forward},
		Pass{"signatures", trimSignatures},
		whereHot("bulk", bulkLoops),
		whereHot("selects", makeSelects),
		Pass{"rebase", rebasePointers},
		Pass{"index", indexObjects},
		whereHot("bounds", compareIndexes),
		Pass{"tables", switchOnIndexes},
		whereHot("double", doubleLoops),
		everywhere("prints", joinPrints),
		everywhere("schedule", schedule),
		everywhere("traps", trapDivisions),
		everywhere("while", hoistLoopTests))
}
