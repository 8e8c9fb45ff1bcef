package ifc

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

type prefix struct {
	symbol string
	power  int
}

var prefixes = map[string]prefix{
	"EXA": {"E", 18}, "PETA": {"P", 15}, "TERA": {"T", 12}, "GIGA": {"G", 9}, "MEGA": {"M", 6}, "KILO": {"k", 3},
	"HECTO": {"h", 2}, "DECA": {"da", 1}, "DECI": {"d", -1}, "CENTI": {"c", -2}, "MILLI": {"m", -3},
	"MICRO": {"µ", -6}, "NANO": {"n", -9}, "PICO": {"p", -12}, "FEMTO": {"f", -15}, "ATTO": {"a", -18},
}

var symbols = map[string]string{
	"AMPERE": "A", "BECQUEREL": "Bq", "CANDELA": "cd", "COULOMB": "C", "CUBIC_METRE": "m³", "DEGREE_CELSIUS": "°C",
	"FARAD": "F", "GRAM": "g", "GRAY": "Gy", "HENRY": "H", "HERTZ": "Hz", "JOULE": "J", "KELVIN": "K", "LUMEN": "lm",
	"LUX": "lx", "METRE": "m", "MOLE": "mol", "NEWTON": "N", "OHM": "Ω", "PASCAL": "Pa", "RADIAN": "rad", "SECOND": "s",
	"SIEMENS": "S", "SIEVERT": "Sv", "SQUARE_METRE": "m²", "STERADIAN": "sr", "TESLA": "T", "VOLT": "V", "WATT": "W",
	"WEBER": "Wb", "DEGREE": "°", "FOOT": "ft", "INCH": "in", "SQUARE FOOT": "ft²", "CUBIC FOOT": "ft³",
}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// units are those that the project assigns. A file may hold others, which only count where a
// property names them.
type units struct {
	kept      *instances
	byMeasure map[string]string // LENGTH: mm
	byID      map[uint32]string
	metre     float64 // in one length unit
}

func readUnits(kept *instances, assignment uint32) *units {
	u := &units{kept: kept, byMeasure: map[string]string{}, byID: map[uint32]string{0: ""}}
	u.metre = unitFinder(kept.find).assigned(assignment, "LENGTHUNIT")
	_, assigned := kept.find(assignment)
	seen := map[uint32]bool{}
	for id := range assigned[0].refs() {
		if seen[id] {
			continue
		}
		seen[id] = true
		k, a := kept.find(id)
		measure := strings.TrimSuffix(a[1].enum(), "UNIT")
		if k == monetaryUnit {
			measure = "MONETARY"
		}
		if _, known := u.byMeasure[measure]; known || measure == "" {
			continue
		}
		u.byMeasure[measure] = u.symbol(id)
	}
	return u
}

// metres converts a length, to the micrometre. It is nil for one that no building has.
func (u *units) metres(length float64) *float64 {
	if m := math.Round(length*u.metre*1e6) / 1e6; math.Abs(m) < 1e9 {
		return &m
	}
	return nil
}

// unitFinder looks up an instance. The index and the survey each keep their own, and must come to
// the same scale.
type unitFinder func(id uint32) (kind, attributes)

// assigned is the factor of the project's first unit of a type, such as LENGTHUNIT. It is 1 if
// there is none, or if no building could be drawn in it.
func (find unitFinder) assigned(assignment uint32, unitType string) float64 {
	_, list := find(assignment)
	seen := map[uint32]bool{}
	for id := range list[0].refs() {
		if seen[id] {
			continue
		}
		seen[id] = true
		if _, a := find(id); a[1].enum() == unitType {
			if factor := find.factor(id, 0); factor > 1e-9 && factor < 1e9 {
				return factor
			}
			break
		}
	}
	return 1
}

// factor is how many of the plain SI unit make one of this.
func (find unitFinder) factor(id uint32, depth int) float64 {
	switch k, a := find(id); {
	case k == siUnit:
		return math.Pow10(prefixes[a[2].enum()].power)
	case k == conversionUnit && depth < maxNesting:
		_, measure := find(a[3].ref())
		if _, n, _ := measure[0].typed(); n.real() > 0 {
			return n.real() * find.factor(measure[1].ref(), depth+1)
		}
	}
	return 1
}

// of returns the symbol of the unit that a property names, or else the project's for a type
// such as IFCPOSITIVELENGTHMEASURE.
func (u *units) of(named value, typeName []byte) string {
	if id := named.ref(); id != 0 {
		return u.symbol(id)
	}
	const suffix = "MEASURE"
	end := len(typeName) - len(suffix)
	if end < 3 || string(typeName[end:]) != suffix {
		return ""
	}
	measure := typeName[3:end]
	for _, sign := range [...]string{"POSITIVE", "NONNEGATIVE"} {
		if hasPrefix(measure, sign) {
			measure = measure[len(sign):]
		}
	}
	return u.byMeasure[string(measure)]
}

func (u *units) symbol(id uint32) string {
	symbol, known := u.byID[id]
	if known {
		return symbol
	}
	u.byID[id] = "" // a derived unit may name itself
	switch k, a := u.kept.find(id); k {
	case siUnit:
		symbol = prefixes[a[2].enum()].symbol + symbols[a[3].enum()]
	case conversionUnit, namedUnit:
		symbol = cmp.Or(symbols[strings.ToUpper(a[2].name())], strings.ToLower(a[2].name()))
	case monetaryUnit:
		symbol = cmp.Or(a[0].enum(), a[0].name())
	case derivedUnit:
		symbol = u.derivedSymbol(a[0])
	}
	u.byID[id] = symbol
	return symbol
}

// derivedSymbol writes a product of powers as W/(m²·K).
func (u *units) derivedSymbol(factors value) string {
	var above, below []string
	for id := range factors.refs() {
		_, a := u.kept.find(id)
		power, _ := a[1].number()
		if k, _ := u.kept.find(a[0].ref()); k == derivedUnit || len(above)+len(below) == maxNesting {
			return ""
		}
		symbol := u.symbol(a[0].ref())
		if n := int(min(math.Abs(power), 99)); n != 1 {
			symbol += superscripts.Replace(strconv.Itoa(n))
		}
		if power < 0 {
			below = append(below, symbol)
		} else {
			above = append(above, symbol)
		}
	}
	numerator := strings.Join(above, "·")
	switch len(below) {
	case 0:
		return numerator
	case 1:
		return cmp.Or(numerator, "1") + "/" + below[0]
	}
	return cmp.Or(numerator, "1") + "/(" + strings.Join(below, "·") + ")"
}
