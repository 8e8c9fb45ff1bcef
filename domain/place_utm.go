package domain

import "math"

// FromUTM gives the longitude and latitude of a point in a UTM zone, by Krüger's series to the
// third order, which is good to a millimetre. It is nil for a point that no zone holds.
func FromUTM(zone int, south bool, easting, northing float64) Position {
	if !(zone >= 1 && zone <= 60 && easting > 0 && easting < 1e6 && northing >= 0 && northing <= 1e7) {
		return nil
	}
	const (
		n      = earthFlattening / (2 - earthFlattening)
		radius = 0.9996 * earthRadius / (1 + n) * (1 + n*n/4 + n*n*n*n/64)
	)
	if south {
		northing -= 1e7
	}
	xi, eta := northing/radius, (easting-500_000)/radius
	north, east := xi, eta
	for j, beta := range []float64{n/2 - 2*n*n/3 + 37*n*n*n/96, n*n/48 + n*n*n/15, 17 * n * n * n / 480} {
		k := 2 * float64(j+1)
		north -= beta * math.Sin(k*xi) * math.Cosh(k*eta)
		east -= beta * math.Cos(k*xi) * math.Sinh(k*eta)
	}
	conformal := math.Asin(math.Sin(north) / math.Cosh(east))
	latitude := conformal
	for j, delta := range []float64{2*n - 2*n*n/3 - 2*n*n*n, 7*n*n/3 - 8*n*n*n/5, 56 * n * n * n / 15} {
		latitude += delta * math.Sin(2*float64(j+1)*conformal)
	}
	longitude := math.Remainder(float64(6*zone-183)+math.Atan2(math.Sinh(east), math.Cos(north))/radian, 360)
	return Position{roundTo(longitude, 1e10), roundTo(latitude/radian, 1e10)}
}

// Bearing is the angle from east to the line between two points of WGS84, anticlockwise, in degrees.
func Bearing(from, to Position) float64 {
	local := planeAt(from).toLocal(to)
	return math.Atan2(local[1], local[0]) / radian
}
