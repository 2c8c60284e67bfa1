using Quoin.Schema.Models;
using Quoin.Schema.Text;
using static Quoin.Schema.Emit.TypeScript.TypeScriptSyntax;

namespace Quoin.Schema.Emit.TypeScript;

/// <summary>types.ts: each model in the style that its dialect documents, so that existing programs compile against it.</summary>
internal sealed class TypesFile(TypeScriptNames names)
{
    private readonly CodeWriter code = new();

    public static string Write(CompiledSchema schema, TypeScriptNames names)
    {
        var file = new TypesFile(names);
        file.code.Line(GeneratedFile.Header);
        foreach (var union in schema.Unions)
            file.WriteUnion(union);
        foreach (var model in schema.Models)
        {
            if (model.Dialect == Dialect.Laizy)
                file.WriteInterfaces(model);
            else
                file.WriteAlias(model);
        }

        file.WriteFunctions(schema.Functions);
        if (schema.Models.Any(model => model.Dialect == Dialect.Laizy))
            file.WriteFindManyOptions();
        else if (schema.Models.Count + schema.Unions.Count == 0)
            file.code.Line("export {};");
        return file.code.ToString();
    }

    /// <summary>A model as reads give it, for an editor's hover.</summary>
    public static string Preview(Model model, TypeScriptNames names)
    {
        var file = new TypesFile(names);
        file.code.Block($"interface {names.Of(model.Name)} {{", "}", () =>
            file.code.Lines(model.Fields.Select(field => Preview(field, model, names)))
        );
        return file.code.ToString();
    }

    public static string Preview(Field field, Model model, TypeScriptNames names) =>
        Key(field.Name) + new TypesFile(names).AfterName(field, model);

    public static string Preview(Union union, TypeScriptNames names)
    {
        var file = new TypesFile(names);
        file.WriteUnion(union);
        return file.code.ToString();
    }

    private string AfterName(Field field, Model model)
    {
        var type = ReadType(field.Type);
        if (model.Dialect == Dialect.Laizy)
            return $": {type}{OrNull(field)}";
        return field.IsRequired || field.Default is not null ? $": {type};" : $"?: {type} | undefined;";
    }

    private void WriteUnion(Union union)
    {
        var members = union.Members.Select(ReadType).Distinct().ToList();
        code.Line();
        code.Line($"export type {names.Of(union.Name)} =");
        code.Lines(members.Select((member, i) => $"  | {member}{(i == members.Count - 1 ? ";" : "")}"));
    }

    private void WriteAlias(Model model)
    {
        code.Line();
        code.Comment(model.Description);
        code.Block($"export type {names.Of(model.Name)} = {{", "};", () =>
        {
            code.Line($"$type: {Quote(model.Name)};");
            WriteFields(model.Fields, field => AfterName(field, model));
        });
    }

    private void WriteInterfaces(Model model)
    {
        code.Line();
        code.Comment(model.Description);
        code.Block($"export interface {names.Of(model.Name)} {{", "}", () =>
        {
            if (model.CarriesTypeTag)
                code.Line($"$type: {Quote(model.Name)}");
            WriteFields(model.Fields, field => AfterName(field, model));
            if (!model.CarriesTypeTag)
                code.Lines(["// System fields", "id: string", $"createdAt: {names.Global("Date")}", $"updatedAt: {names.Global("Date")}"]);
        });

        code.Line();
        code.Block($"export interface {CreateInput(model)} {{", "}", () =>
        {
            if (model.CarriesTypeTag)
                code.Line($"$type?: {Quote(model.Name)}");
            WriteFields(model.Fields.Where(field => field.Default is null), field =>
                $"{(field is { IsMandatory: true, Pipe: null } ? "" : "?")}: {InputType(field.Type)}{OrNull(field)}"
            );
        });

        code.Line();
        code.Block($"export interface {names.Derived($"Update{model.Name}Input")} {{", "}", () =>
            WriteFields(model.Fields, field => $"?: {InputType(field.Type)}{OrNull(field)}")
        );
    }

    private void WriteFindManyOptions()
    {
        var partial = names.Global("Partial");
        code.Line();
        code.Block($"export interface {names.Derived("FindManyOptions")}<T> {{", "}", () =>
            code.Lines([
                $"where?: {partial}<T>",
                $"select?: {partial}<{names.Global("Record")}<keyof T, boolean>>",
                "limit?: number",
                "offset?: number",
            ])
        );
    }

    private void WriteFunctions(IReadOnlyList<Function> functions)
    {
        if (functions.Count == 0)
            return;

        var (context, untagged, promise) = (names.Derived("FunctionContext"), names.Derived("Untagged"), names.Global("Promise"));
        code.Lines(["", "// The platform's own types where the project has them, and what a function needs of them where it does not."]);
        code.Line(
            $"type {names.Derived("Platform")}<Name extends string, Fallback> = typeof globalThis extends {names.Global("Record")}<Name, {{ prototype: infer T }}> ? T : Fallback;"
        );
        code.Line();
        code.Block($"export interface {context} {{", "}", () =>
            code.Lines([
                "/** Aborted when the job is cancelled or the function runs out of time. */",
                $"signal: {names.Derived("Platform")}<\"AbortSignal\", {{ readonly aborted: boolean }}>;",
                "/** Stores a file and returns its URL. `type` is an extension, a file's name or a media type. */",
                $"storeAsset(content: string | {names.Global("Uint8Array")} | {names.Global("ArrayBuffer")} | {names.Derived("Platform")}<\"Blob\", never>, type?: string): {promise}<string>;",
            ])
        );
        code.Lines(["", "/** A result needs `$type` only where a union would be ambiguous without it. */"]);
        code.Line(
            $"export type {untagged}<T> = T extends (infer Item)[] ? {untagged}<Item>[] : T extends {{ $type: infer Tag }} ? {{ [K in keyof T as K extends \"$type\" ? never : K]: {untagged}<T[K]> }} & {{ $type?: Tag }} : T;"
        );

        foreach (var function in functions)
        {
            var parameters = function.Parameters.Select((parameter, i) => $"value{(i == 0 ? "" : i + 1)}: {ReadType(parameter.Type)}, ");
            var result = function.ReturnType.Leaves().Any(leaf => leaf is NestedType)
                ? $"{untagged}<{ReadType(function.ReturnType)}>"
                : ReadType(function.ReturnType);
            code.Lines(["", $"/** The default export of `functions/{function.Name}.ts`. */"]);
            code.Line(
                $"export type {names.Derived($"{Wording.UpperFirst(function.Name)}Function")} = ({string.Concat(parameters)}context: {context}) => {result} | {promise}<{result}>;"
            );
        }
    }

    private void WriteFields(IEnumerable<Field> fields, Func<Field, string> afterName)
    {
        foreach (var field in fields)
        {
            code.Comment(field.Description);
            code.Line(Key(field.Name) + afterName(field));
        }
    }

    private static string OrNull(Field field) => ReadsNull(field) ? " | null" : "";

    private string CreateInput(Model model) => names.Derived($"Create{model.Name}Input");

    private string ReadType(FieldType type) =>
        Spell(type, named => named is ScalarType scalar ? names.Of(scalar.Kind) : names.Of(named.ToString()));

    /// <summary>A union keeps its read type, whose tags say which member is meant.</summary>
    private string InputType(FieldType type) =>
        Spell(type, named => named is NestedType { Model: { Dialect: Dialect.Laizy } model } ? CreateInput(model) : ReadType(named));
}
