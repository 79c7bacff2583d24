package main

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A sphere rests on the floor, which is at Y = 0.
type sphere struct {
	centre r3.Vec
	shade  float64
}

var (
	still = []sphere{{r3.Vec{X: -.25, Y: 1, Z: .4}, .95}, {r3.Vec{X: 1.3, Y: .55, Z: -.5}, .45}, {r3.Vec{X: -1.45, Y: .35, Z: -.9}, .75}}
	eye   = r3.Vec{Y: 2, Z: -7}
	lamp  = r3.Unit(r3.Vec{X: -.8, Y: 1, Z: -.55})
)

// spheres traces four rays a pixel.
func spheres() *image.Gray {
	const width, height, lens = 240, 160, 390
	return paint(image.Pt(width, height), func(x, y int) (light float64) {
		for k := range 4 {
			across, down := float64(x-width/2)+float64(k%2)/2, float64(y-height/2)+float64(k/2)/2
			light += trace(r3.Unit(r3.Vec{X: across / lens, Y: -down/lens - .17, Z: 1})) / 4
		}
		return light
	})
}

func trace(ray r3.Vec) float64 {
	var hit *sphere
	nearest := math.Inf(1)
	for k, s := range still {
		if along, miss := s.pass(eye, ray); miss < s.centre.Y {
			if far := along - math.Sqrt(s.centre.Y*s.centre.Y-miss*miss); far < nearest {
				hit, nearest = &still[k], far
			}
		}
	}
	if hit != nil {
		at := r3.Add(eye, r3.Scale(nearest, ray))
		normal := r3.Unit(r3.Sub(at, hit.centre))
		gleam := math.Pow(max(0, r3.Dot(normal, r3.Unit(r3.Sub(lamp, ray)))), 50)
		return hit.shade*(.13+.1*max(0, -normal.Y)+.8*max(0, r3.Dot(normal, lamp))*lit(at, hit)) + .5*gleam
	}
	const wall = .3
	if ray.Y >= 0 {
		return wall
	}
	at := r3.Add(eye, r3.Scale(-eye.Y/ray.Y, ray))
	pool := math.Exp(-(at.X*at.X + (at.Z+1)*(at.Z+1)) / 60)
	return wall + (.2+.7*lit(at, nil)-wall)*pool
}

// pass gives how far along a ray is nearest the sphere's centre, and how near that is.
func (s sphere) pass(from, ray r3.Vec) (along, miss float64) {
	to := r3.Sub(s.centre, from)
	along = r3.Dot(to, ray)
	return along, r3.Norm(r3.Sub(to, r3.Scale(along, ray)))
}

// lit is the share of the lamp that other spheres leave to a point. Shadows soften with distance.
func lit(at r3.Vec, own *sphere) float64 {
	share := 1.0
	for k, s := range still {
		if along, miss := s.pass(at, lamp); along > 0 && &still[k] != own {
			share *= min(max(.5+3*(miss-s.centre.Y)/along, 0), 1)
		}
	}
	return share
}
