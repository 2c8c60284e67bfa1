using Quoin.Schema.Models;
using Quoin.Schema.Text;
using static Quoin.Schema.Emit.TypeScript.TypeScriptSyntax;

namespace Quoin.Schema.Emit.TypeScript;

/// <summary>
/// client.ts: the fixed runtime, then what it needs to know about this schema. The schema's names only ever appear
/// behind <c>types.</c>, behind a prefix or as keys, so none can collide with the runtime's.
/// </summary>
internal sealed class ClientFile(CompiledSchema schema, TypeScriptNames names)
{
    private static readonly string[] RuntimeFiles =
    [
        "errors",
        "platform",
        "transport",
        "events",
        "codec",
        "included",
        "images",
        "paths",
        "query",
        "results",
        "loose",
        "composing",
        "history",
        "releases",
        "changes",
        "feed",
        "live",
        "collection",
        "singleton",
        "batch",
        "assets",
        "client",
        "management",
    ];

    /// <summary>They take a model's name, so that they add the same few names however many models there are.</summary>
    private const string NamedTypes = """

        /** What `create` takes. For a nested model, what a field of that type takes. */
        export type CreateInput<Model extends keyof QuoinTypes> = TypeOf<QuoinTypes, Model, "input">;

        /** What `update` takes. */
        export type UpdateInput<Model extends keyof QuoinTypes> = Partial<CreateInput<Model>>;

        /** What a write with `incomplete` takes. */
        export type IncompleteInput<Model extends keyof QuoinTypes> = Unfinished<CreateInput<Model>>;

        /** What a write with `incomplete` gives. */
        export type IncompleteEntry<Model extends CollectionName<QuoinTypes>> = Loose<QuoinTypes, Model> & Problems;

        type PreviewIn<Query> = "preview" extends keyof Query ? Query["preview"] : false;
        type PathsIn<Query> = keyof OptionOf<Query, "where"> | keyof OptionOf<Query, "orderBy">;
        type TermsIn<Query, Order = OptionOf<Query, "orderBy">> = Order extends readonly (infer Term)[] ? Term : Order;

        /** An entry as a query gives it, such as `QueryResult<"Post", { include: { author: true } }>`. */
        export type QueryResult<
          Model extends CollectionName<QuoinTypes>,
          Query extends FindOptions<QuoinTypes, Model, OptionOf<Query, "select">, OptionOf<Query, "include">, PathsIn<Query>, TermsIn<Query>, boolean | string> = Nothing,
        > = Result<TableFor<QuoinTypes, PreviewIn<Query>>, Model, OptionOf<Query, "select">, OptionOf<Query, "include">>;

        """;

    private readonly CodeWriter code = new();

    public static string Write(CompiledSchema schema, TypeScriptNames names, string importExtension)
    {
        var file = new ClientFile(schema, names);
        file.code.Line(GeneratedFile.Header);
        if (schema.Models.Count > 0)
            file.code.Lines(["", $"import type * as types from \"./types{importExtension}\";"]);
        foreach (var name in RuntimeFiles)
            file.code.Verbatim("\n" + WithoutImports(Resources.Read($"runtime/{name}.ts")));

        file.WriteInputs();
        LooseTypes.Write(file.code, schema);
        file.WriteTypeTable();
        file.code.Verbatim(NamedTypes);
        file.WriteShapes();
        file.WriteClients();
        return file.code.ToString();
    }

    /// <summary>A class cannot have a property called "constructor".</summary>
    public static string MemberName(Model model) =>
        Wording.LowerFirst(model.Name) is var name && name == "constructor" ? "constructor_" : name;

    private static string ClassOf(Model model) => model.IsSingleton ? "Singleton" : "Collection";

    private static string InputType(FieldType type) =>
        Spell(type, named => named is ScalarType scalar ? scalar.Kind.Spellings.TypeScriptInput : $"Input_{named}");

    private static string InputProperty(Field field)
    {
        var (key, type) = (Key(field.Name), InputType(field.Type));
        if (!field.IsMandatory)
            return $"{key}?: {type} | null | undefined;";
        return field.Pipe is null ? $"{key}: {type};" : $"{key}?: {type};";
    }

    private void WriteInputs()
    {
        foreach (var union in schema.Unions)
            code.Lines(["", $"export type Input_{union.Name} = {AnyOf(union.Members.Select(InputType))};"]);

        foreach (var model in schema.Models)
        {
            code.Line();
            code.Block($"export interface Input_{model.Name} {{", "}", () =>
            {
                code.Line($"$type?: {Quote(model.Name)} | undefined;");
                foreach (var field in model.Fields)
                {
                    code.Comment(field.Description);
                    code.Line(InputProperty(field));
                }
            });
        }
    }

    private void WriteTypeTable()
    {
        code.Lines(["", "/** Each model's types, by its name in the schema. */"]);
        code.Block("export interface QuoinTypes {", "}", () =>
        {
            foreach (var model in schema.Models)
            {
                var links = ModelTable(model.FieldsAndInverses.Where(field => field.Type.Reachable().Any(type => type is ReferenceType)));
                var holds = ModelTable(model.FieldsAndInverses.Where(field => field.Type.Models().Any()));
                var inverses = model.Inverses is [] ? "" : $"; inverses: {AnyOf(model.Inverses.Select(inverse => Quote(inverse.Name)))}";
                var entry = model.IsStored ? $" entry: types.{names.Of(model.Name)} & SystemFields;" : "";
                code.Line(
                    $"{Key(model.Name)}: {{ value: types.{names.Of(model.Name)};{entry} input: Input_{model.Name}; loose: Loose_{model.Name}; links: {links}; holds: {holds}{inverses}{AssetTable(model)} }};"
                );
            }
        });
    }

    private static string ModelTable(IEnumerable<Field> fields) =>
        $"{{{string.Concat(fields.Select(field => $" {Key(field.Name)}: {AnyOf(field.Type.Models().Select(model => Quote(model.Name)))};"))} }}";

    private static string AssetTable(Model model)
    {
        var fields = model.Fields.Where(field => field.Type.Reachable().Any(IsAsset));
        var rows = string.Concat(fields.Select(field => $" {Key(field.Name)}: {AnyOf(HeldWithAssets(field.Type).Select(Quote))};"));
        return rows.Length == 0 ? "" : $"; assets: {{{rows} }}";
    }

    private static IEnumerable<string> HeldWithAssets(FieldType type) =>
        type.Leaves()
            .Select(leaf =>
                leaf switch
                {
                    _ when IsAsset(leaf) => "$asset",
                    { IsText: true } or LiteralType { Value: string } => "$text",
                    _ => leaf.Holder?.Name,
                }
            )
            .OfType<string>();

    private static bool IsAsset(FieldType type) => type is ScalarType { Kind.IsAsset: true };

    private void WriteShapes()
    {
        code.Line();
        code.Block("const shapes: Shapes = {", "};", () =>
        {
            foreach (var model in schema.Models)
            {
                var fields = model.FieldsAndInverses.Select(ShapeOf);
                var system = model.IsStored ? " createdAt: [\"$date\"], updatedAt: [\"$date\"]" : "";
                code.Line($"{Key(model.Name)}: {{{string.Concat(fields)}{system} }},");
            }
        });
    }

    private static string ShapeOf(Field field) =>
        field.Type.Leaves().Select(Conversion).OfType<string>().Distinct().ToList() is [_, ..] holds
            ? $" {Key(field.Name)}: [{string.Join(", ", holds.Select(Quote))}],"
            : "";

    private static string? Conversion(FieldType leaf) =>
        leaf switch
        {
            ScalarType scalar => scalar.Kind.Spellings.Codec,
            NestedType or ReferenceType => leaf.ToString(),
            _ => null,
        };

    private void WriteClients()
    {
        code.Lines(["", "/** Reads and writes content, through one member for each collection. */"]);
        WriteClient("QuoinClient", "options: ClientOptions", "new Connection(options, shapes)", typeArguments: "");

        code.Lines(["", "/** Laizy's untyped client. */"]);
        code.Block("export class ManagementClient extends Management {", "}", () =>
            code.Block("constructor(options: ClientOptions) {", "}", () => code.Line("super(new Connection(options, shapes));"))
        );

        code.Lines(["", "/** QuoinClient as Laizy programs make it. As in Laizy, `select` does not narrow the result's type. */"]);
        WriteClient("LaizyClient", "management: ManagementClient", "management.$connection", typeArguments: ", false");
    }

    private void WriteClient(string name, string parameter, string connection, string typeArguments) =>
        code.Block($"export class {name} extends Client<QuoinTypes> {{", "}", () =>
        {
            code.Lines(
                schema.Collections.Select(model =>
                    $"readonly {Key(MemberName(model))}: {ClassOf(model)}<QuoinTypes, {Quote(model.Name)}{typeArguments}>;"
                )
            );
            code.Line();
            code.Block($"constructor({parameter}) {{", "}", () =>
            {
                code.Line($"super({connection});");
                foreach (var model in schema.Collections)
                {
                    var member = MemberName(model);
                    code.Line(
                        $"this{(Key(member) == member ? $".{member}" : $"[{Key(member)}]")} = new {ClassOf(model)}(this.$connection, {Quote(model.Name)});"
                    );
                }
            });
        });

    /// <summary>The runtime's files import only each other, at their top.</summary>
    private static string WithoutImports(string source)
    {
        while (source.StartsWith("import ", StringComparison.Ordinal))
            source = source[(source.IndexOf(';') + 1)..].TrimStart();
        return source;
    }
}
