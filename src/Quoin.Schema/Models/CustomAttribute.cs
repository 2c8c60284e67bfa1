using System.Text.Json.Nodes;

namespace Quoin.Schema.Models;

internal sealed record AttributeDeclaration(string Name, IReadOnlyList<Parameter> Parameters);

/// <summary>A use of an attribute that the schema itself declares.</summary>
internal sealed record CustomAttribute(string Name, JsonObject Arguments);
