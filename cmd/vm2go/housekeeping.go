package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/vm2go/vm2go/backend/toolchain"
)

func newClean() *cobra.Command {
	return &cobra.Command{
		Use:   "clean",
		Short: "Empty the cache of executables",
		Long: `Clean empties the cache that run, check and bench keep their executables in. Entries
that have not been used for five days go by themselves. ` + toolchain.CacheVariable + ` moves the cache.`,
		Example: "  vm2go clean",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			size, err := toolchain.CleanCache()
			if err != nil {
				return err
			}
			return output(fmt.Sprintf("emptied the cache: %.1f MB\n", float64(size)/1e6))
		},
	}
}

func newVersion() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  vm2go version",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return output("vm2go version " + version() + "\n") },
	}
}

func version() string {
	name := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		name = info.Main.Version
	}
	return fmt.Sprintf("%s %s %s", name, runtime.Version(), toolchain.Native)
}
