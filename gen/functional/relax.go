package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"sprestore/gen/vec"
)

// rootMagic is functional's.
const rootMagic = 0x5f37642f

func relax(s vec.ISA) {
	s.Func("relax", "cells []cell, pix []float32, stride int, velocity, flux, weight []float32, k *relaxation, squares *[16]float32", func() {
		w := &sweep{ISA: s, cells: vec.Base("cells"), u: vec.Base("pix"), below: vec.Arg("stride"), d: vec.Base("velocity")}
		LEAQ(vec.At(w.u, w.below, 4), w.below)
		k, squares, end := Mem{Base: vec.Arg("k")}, Mem{Base: vec.Arg("squares")}, vec.Len("cells")
		alpha, step, momentum, magic, zero := s.Splat(k), s.Splat(k.Offset(4)), s.Splat(k.Offset(8)), s.Splat(vec.Words(rootMagic)), s.Zero()
		flux, weight := passage{vec.Base("flux"), s.Zero()}, passage{vec.Base("weight"), s.Zero()}
		SHLQ(U8(4), end)
		vec.Loop("cell", end, cellBytes, func(at reg.Register) {
			w.at, w.offset, w.column = at, w.field(at, cellOffset), w.field(at, cellColumn)
			fluxIn, weightIn := flux, weight
			w.each(func(p part) {
				place, pairs := p.vector(p.u, p.offset), p.masks(cellAcross, cellDown)
				here := s.Load(place)
				pair := func(k vec.Mask, other Mem) (flux, weight vec.Reg) {
					t := s.Sub(here, other)
					weight = s.Add(s.Mul(t, t), alpha)
					VPSRLD(U8(1), weight, weight)
					VPSUBD(weight, magic, weight)
					weight = s.Select(k, weight, zero)
					return s.Mul(t, weight), weight
				}
				fx, wx := pair(pairs[0], place.Offset(4))
				fy, wy := pair(pairs[1], p.vector(p.below, p.offset))
				net, total := s.Sub(fluxIn.pass(p, fx, fy)), s.Add(weightIn.pass(p, wx, wy))
				unknown := p.masks(cellUnknown)
				p.addIn(squares.Offset(p.index*s.Bytes()), unknown, s.Mul(net, net))
				v := s.Sub(s.Mul(momentum, p.vector(p.d, at)), s.Div(s.Mul(net, step), total))
				v = s.Select(unknown[0], v, zero)
				s.Store(p.vector(p.d, at), v)
				s.Store(place, s.Add(here, v))
			})
			VMOVAPS(fluxIn.left, flux.left)
			VMOVAPS(weightIn.left, weight.left)
		})
	})
}
