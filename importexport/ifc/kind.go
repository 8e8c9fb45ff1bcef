package ifc

import "strings"

// kind says what the index does with the instances of an entity.
type kind uint8

const (
	unknown kind = iota
	element
	spatial
	otherProduct
	object // a type, or anything else that has a GlobalId
	project
	contains
	decomposes
	voids
	fills
	definesByType
	definesByProperties
	propertySet
	quantitySet
	unitAssignment
	siUnit
	conversionUnit
	namedUnit
	derivedUnit
	derivedUnitElement
	monetaryUnit
	measureWithUnit
	// The kinds from here on are properties and quantities, which files repeat a lot.
	singleValue
	enumeratedValue
	listValue
	boundedValue
	tableValue
	referenceValue
	complexProperty
	complexQuantity
	quantity
)

func (k kind) isRelationship() bool { return k >= contains && k <= definesByProperties }

// unread is the number of leading attributes that the index has no use for, and does not keep.
func (k kind) unread() int {
	switch {
	case k.isRelationship():
		return 4
	case k == propertySet || k == quantitySet:
		return 2
	}
	return 0
}

// entity is what is known of a keyword.
type entity struct {
	kind kind
	// name is the class of a product, or the measure of a quantity.
	name string
}

// entities lists what is known, and entityIndex finds it by keyword. Entry 0 is for objects.
var entities, entityIndex = listEntities()

func listEntities() ([]entity, map[string]uint16) {
	list, index := []entity{{kind: object}}, map[string]uint16{}
	add := func(keyword string, e entity) {
		index["IFC"+strings.ToUpper(keyword)] = uint16(len(list))
		list = append(list, e)
	}
	for k, classes := range map[kind]string{element: elementClasses, spatial: spatialClasses, otherProduct: otherProductClasses} {
		for class := range strings.FieldsSeq(classes) {
			add(class, entity{k, "Ifc" + class})
		}
	}
	for keyword, k := range map[string]kind{
		"Project": project, "RelContainedInSpatialStructure": contains, "RelAggregates": decomposes,
		"RelNests": decomposes, "RelVoidsElement": voids, "RelProjectsElement": voids, "RelFillsElement": fills,
		"RelDefinesByType": definesByType, "RelDefinesByProperties": definesByProperties,
		"PropertySet": propertySet, "ElementQuantity": quantitySet, "UnitAssignment": unitAssignment,
		"SIUnit": siUnit, "ConversionBasedUnit": conversionUnit, "ConversionBasedUnitWithOffset": conversionUnit,
		"ContextDependentUnit": namedUnit, "DerivedUnit": derivedUnit, "DerivedUnitElement": derivedUnitElement,
		"MonetaryUnit": monetaryUnit, "MeasureWithUnit": measureWithUnit, "PropertySingleValue": singleValue,
		"PropertyEnumeratedValue": enumeratedValue, "PropertyListValue": listValue,
		"PropertyBoundedValue": boundedValue, "PropertyTableValue": tableValue,
		"PropertyReferenceValue": referenceValue, "ComplexProperty": complexProperty,
		"PhysicalComplexQuantity": complexQuantity,
	} {
		add(keyword, entity{kind: k})
	}
	for keyword, measure := range map[string]string{
		"Length": "LENGTH", "Area": "AREA", "Volume": "VOLUME", "Weight": "MASS", "Time": "TIME", "Count": "", "Number": "",
	} {
		add("Quantity"+keyword, entity{quantity, measure})
	}
	return list, index
}
