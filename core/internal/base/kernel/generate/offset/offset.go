// Package offset says where the fields of kernel.Network, Layout, Draft, Batch and Choice are, which is the same for both types of cost.
package offset

// The offsets, in bytes.
const (
	NetworkWidth, NetworkUnaries, NetworkMessages, NetworkStarts, NetworkEdges, NetworkOthers = 0, 8, 32, 56, 80, 104
	NetworkTables, NetworkRanges, NetworkShares, NetworkLayouts, NetworkEntries               = 128, 152, 176, 200, 224

	LayoutStart, LayoutStep, LayoutBackStart, LayoutBackStep, LayoutLabels, LayoutReach, LayoutBytes = 0, 8, 16, 24, 32, 40, 48

	DraftArc, DraftEdge, DraftRange, DraftBytes = 0, 4, 8, 12

	BatchDrafts, BatchRows, BatchStride, BatchBelief = 0, 24, 48, 56

	ChoiceLabeled, ChoiceInformed, ChoiceNoise, ChoiceAmplitude, ChoiceSeed = 0, 16, 32, 56, 64
)

// A node's row of noise is at the top NoiseBits of a hash, which multiplies by Scramble.
const NoiseBits, Scramble = 12, 0x9e3779b97f4a7c15
