package main

import (
	"context"
	"errors"
	"log"
	"os"
	"strings"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
	"github.com/tetratelabs/wazero/sys"
)

// wazeroMain is the command "wazero FILE.wasm [INPUT...]". The module sees the current folder as its root.
func wazeroMain() {
	ctx := context.Background()
	module, err := os.ReadFile(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	cache, err := wazero.NewCompilationCacheWithDir(os.TempDir())
	if err != nil {
		log.Fatal(err)
	}
	engine := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfig().WithCompilationCache(cache))
	wasi_snapshot_preview1.MustInstantiate(ctx, engine)
	config := wazero.NewModuleConfig().WithArgs(os.Args[1:]...).
		WithStdin(os.Stdin).WithStdout(os.Stdout).WithStderr(os.Stderr).
		WithSysNanotime().WithSysNanosleep().WithFSConfig(wazero.NewFSConfig().WithDirMount(".", "/"))
	for _, entry := range os.Environ() {
		if name, value, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "VM2GO_") {
			config = config.WithEnv(name, value)
		}
	}
	_, err = engine.InstantiateWithConfig(ctx, module, config)
	var exit *sys.ExitError
	if errors.As(err, &exit) {
		os.Exit(int(exit.ExitCode()))
	} else if err != nil {
		log.Fatal(err)
	}
}
