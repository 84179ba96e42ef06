// Package web runs a guest in a web page's worker. Its text, its picture and its files go to the
// page as messages, and what the viewer does comes back the same way.
//
// A worker only gets messages while no Go code runs. So a guest that spins stops for a moment, many times a second.
package web
