using System.Text.Json.Nodes;
using Quoin.Schema.Primitives;

namespace Quoin.Schema.Models;

/// <summary>A condition, or a part of one, that has passed its type check. <see cref="object.ToString"/> gives the schema's spelling.</summary>
internal abstract class Expression
{
    public const string Length = "length";

    /// <summary>The fields that it reads, from left to right.</summary>
    public IEnumerable<Path> Paths =>
        this switch
        {
            Path path => [path],
            Operation operation => operation.Operands.SelectMany(operand => operand.Paths),
            _ => [],
        };

    public static Expression FromJson(JsonNode? json) =>
        (json?["op"].AsText(), json?["path"]) switch
        {
            ({ } sign, _) => new Operation(sign, [.. (json["of"] as JsonArray ?? []).Select(FromJson)]),
            (_, JsonArray names) => new Path([.. names.Select(name => $"{name}")]),
            _ => new Constant(json?["value"]?.DeepClone()),
        };

    public abstract JsonObject ToJson();

    /// <param name="respell">Gives another spelling for a path or a constant, or null.</param>
    public abstract string Spell(Func<Expression, string?> respell);

    public sealed override string ToString() => Spell(_ => null);

    /// <param name="value">In the form in which the field that it is compared with stores it.</param>
    public sealed class Constant(JsonNode? value) : Expression
    {
        public JsonNode? Value => value;

        public override JsonObject ToJson() => new() { ["value"] = value?.DeepClone() };

        public override string Spell(Func<Expression, string?> respell) => respell(this) ?? JsonText.Write(value);
    }

    /// <summary>A field of the model, or one inside its single nested values.</summary>
    public sealed class Path(IReadOnlyList<string> names) : Expression
    {
        public IReadOnlyList<string> Names => names;

        /// <summary>A field for each name.</summary>
        public IEnumerable<Field> FieldsIn(Model model)
        {
            foreach (var name in names)
            {
                var field = model.Find(name) ?? SystemFields.Fields.First(system => system.Name == name);
                yield return field;
                model = (field.Type as NestedType)?.Model ?? model;
            }
        }

        public override JsonObject ToJson() => new() { ["path"] = new JsonArray([.. names.Select(name => (JsonNode)name)]) };

        public override string Spell(Func<Expression, string?> respell) => respell(this) ?? string.Join('.', names);
    }

    /// <param name="sign">As schemas spell it, or <see cref="Length"/>.</param>
    public sealed class Operation(string sign, IReadOnlyList<Expression> operands) : Expression
    {
        public string Sign => sign;

        public IReadOnlyList<Expression> Operands => operands;

        private int Tightness =>
            sign switch
            {
                "||" => 0,
                "&&" => 1,
                "!" => 3,
                Length => 4,
                _ => 2,
            };

        public override JsonObject ToJson() => new() { ["op"] = sign, ["of"] = new JsonArray([.. operands.Select(part => part.ToJson())]) };

        public override string Spell(Func<Expression, string?> respell)
        {
            var parts = operands.Select(operand =>
                operand is Operation inner && inner.Tightness <= Tightness ? $"({inner.Spell(respell)})" : operand.Spell(respell)
            );
            return sign switch
            {
                "!" => $"!{parts.Single()}",
                Length => $"{parts.Single()}.{Length}",
                _ => string.Join($" {sign} ", parts),
            };
        }
    }
}
